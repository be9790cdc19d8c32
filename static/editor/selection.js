// The active cell, and the range from it to a far corner.

export class Selection {
  constructor(row = 0, column = 0, farRow = row, farColumn = column) {
    Object.assign(this, { row, column, farRow, farColumn });
    [this.top, this.bottom] = [Math.min(row, farRow), Math.max(row, farRow)];
    [this.left, this.right] = [Math.min(column, farColumn), Math.max(column, farColumn)];
    [this.height, this.width] = [this.bottom - this.top + 1, this.right - this.left + 1];
  }

  extendedTo(row, column) {
    return new Selection(this.row, this.column, row, column);
  }

  has(row, column) {
    return row >= this.top && row <= this.bottom && column >= this.left && column <= this.right;
  }

  get isRange() {
    return this.height * this.width > 1;
  }

  *cells() {
    for (let row = this.top; row <= this.bottom; row++) {
      for (let column = this.left; column <= this.right; column++) yield [row, column];
    }
  }
}
