// A renderer for Tabulator that keeps only the rows in sight in the page. Its own estimates the
// rows' heights, and drifts after a long jump. Here all are one height, so every place is exact.

export const ROW_HEIGHT = 30;
const MARGIN_ROWS = 6;

export class EvenRows {
  verticalFillMode = "fit";
  shown = [];

  constructor(table, holder, body) {
    Object.assign(this, { table, holder, body });
  }

  initialize() {}

  resize() {}

  visibleRows() {
    return this.shown;
  }

  clearRows() {
    this.body.replaceChildren();
    this.shown = [];
  }

  rerenderRows(change) {
    change?.();
    this.renderRows();
  }

  scrollRows() {
    this.renderRows();
  }

  renderRows() {
    const { holder, body } = this;
    const rows = this.table.rowManager.getDisplayRows();
    const inSight = Math.ceil(Math.max(holder.clientHeight, innerHeight * 0.6) / ROW_HEIGHT);
    const top = Math.min(Math.floor(holder.scrollTop / ROW_HEIGHT), rows.length - inSight);
    const first = Math.max(top - MARGIN_ROWS, 0);
    const wanted = rows.slice(first, first + inSight + 2 * MARGIN_ROWS);
    // With its height set first, the body never shrinks, which would move the scroll bar.
    body.style.height = `${rows.length * ROW_HEIGHT}px`;
    body.style.paddingTop = `${first * ROW_HEIGHT}px`;
    for (const row of this.shown) if (!wanted.includes(row)) row.getElement().remove();
    let next = body.firstChild;
    for (const row of wanted) {
      if (row.getElement() === next) next = next.nextSibling;
      else body.insertBefore(row.getElement(), next);
      row.initialize();
    }
    this.shown = wanted;
  }
}
