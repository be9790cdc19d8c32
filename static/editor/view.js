// Draws a grid with Tabulator, which lays out, resizes and freezes its headings and columns.
// What each cell shows is painted from the grid, by the cell's position.

import { EvenRows, ROW_HEIGHT } from "./even-rows.js";
import { element, setAttributes } from "./page.js";

const NUMBER_WIDTH = 48;
const WIDEST = 340;
// Frozen columns must leave most of the grid to scroll in.
const MOST_FROZEN = 0.5;
const ruler = document.createElement("canvas").getContext("2d");

export class View {
  constructor(grid, host) {
    Object.assign(this, { grid, host, count: 0, table: null, widths: [] });
    // A grid that is folded away cannot be measured until it is opened.
    const watcher = new ResizeObserver(() => {
      if (!host.offsetWidth) return;
      watcher.disconnect();
      this.#build();
    });
    watcher.observe(host);
  }

  #build() {
    const { grid, host } = this;
    ruler.font = getComputedStyle(host).font;
    this.widths = grid.shownColumns.map((_, position) => this.#needed(position));
    this.frozen = 0;
    let frozenWidth = NUMBER_WIDTH;
    while (grid.columns[this.frozen]?.key && grid.columns[this.frozen + 1] && (frozenWidth += this.widths[this.frozen]) < host.offsetWidth * MOST_FROZEN) this.frozen++;
    this.count = grid.shownRows;
    const table = new Tabulator(host, {
      data: this.#places(),
      rowHeight: ROW_HEIGHT,
      renderVertical: EvenRows,
      keybindings: false,
      columnDefaults: { headerSort: false, resizable: "header", formatter: () => "" },
      columns: [
        { field: "number", width: NUMBER_WIDTH, frozen: true, resizable: false, cssClass: "row-number", titleFormatter: () => element("span", { className: "unseen" }, "Row") },
        ...grid.shownColumns.map((column, position) => ({
          field: `c${position}`,
          width: this.widths[position],
          // A row's value stays in sight at the right.
          frozen: position < this.frozen || !column.name,
          cssClass: column.numeric ? "number" : "words",
          titleFormatter: () => heading(column),
        })),
      ],
      rowFormatter: (row) => {
        row.getElement().dataset.row = row.getData().id;
        this.#paintRow(row.getElement());
      },
    });
    table.on("tableBuilt", () => this.#built(table));
    for (const event of ["scrollVertical", "scrollHorizontal", "renderComplete", "columnResized"]) {
      table.on(event, () => this.table && grid.scrolled());
    }
  }

  #built(table) {
    const { grid, host } = this;
    this.table = table;
    this.holder = host.querySelector(".tabulator-tableholder");
    // The body is what scrolls, and so is what takes the focus.
    setAttributes(host, { role: null, "aria-owns": null });
    const header = host.querySelector(".tabulator-header");
    header.querySelector("[role=rowgroup]")?.removeAttribute("role");
    header.id = `${grid.name}-headings`;
    header.querySelector("[role=row]").setAttribute("aria-rowindex", 1);
    for (const cell of header.querySelectorAll("[aria-sort]")) cell.removeAttribute("aria-sort");
    const body = this.holder.querySelector("[role=rowgroup]");
    setAttributes(this.holder, {
      role: "grid",
      "aria-owns": `${header.id} ${body.id}`,
      "aria-label": grid.label,
      "aria-describedby": `${grid.name}-bar`,
      "aria-multiselectable": true,
    });
    grid.ready();
  }

  #places() {
    return Array.from({ length: this.count }, (_, id) => ({ id }));
  }

  #needed(position) {
    const column = this.grid.shownColumns[position];
    let longest = [];
    for (let row = 0; row < this.grid.sheet.rows.length; row++) {
      const text = this.grid.shownText(row, position);
      if (text.length > (longest[0]?.length ?? 0) - 3) longest = [text, ...longest].sort((a, b) => b.length - a.length).slice(0, 4);
    }
    const words = [...column.label.split(" "), column.unit, column.label.slice(0, column.label.length * 0.6)];
    const widest = (texts) => Math.max(0, ...texts.map((text) => ruler.measureText(text).width));
    const least = column.numeric ? 84 : 104;
    const needed = Math.ceil(Math.max(widest(longest) * (column.name ? 1.04 : 1.18) + 22, widest(words) + 22, least));
    return column.numeric ? needed : Math.min(needed, WIDEST);
  }

  // After the rows have changed. Columns widen, so that no digit is hidden.
  update() {
    if (!this.table) return;
    this.table.getColumns().slice(1).forEach((column, position) => {
      const needed = this.#needed(position);
      if (needed > this.widths[position]) column.setWidth((this.widths[position] = needed));
    });
    this.paint();
  }

  rename(position) {
    const title = this.table?.getColumns()[position + 1].getElement().querySelector(".tabulator-col-title");
    title?.replaceChildren(heading(this.grid.columns[position]));
  }

  paint() {
    if (!this.table) return;
    if (this.count !== this.grid.shownRows) {
      this.count = this.grid.shownRows;
      const focused = document.activeElement === this.holder;
      this.table.replaceData(this.#places());
      if (focused) this.holder.focus({ preventScroll: true });
    }
    for (const row of this.holder.querySelectorAll(".tabulator-row")) this.#paintRow(row);
    const { farRow, farColumn } = this.grid.selection;
    setAttributes(this.holder, { "aria-rowcount": this.count + 1, "aria-activedescendant": this.cell(farRow, farColumn)?.id ?? null });
  }

  #paintRow(line) {
    const { grid } = this;
    const row = Number(line.dataset.row);
    const [number, ...cells] = line.querySelectorAll(".tabulator-cell");
    if (!number) return;
    if (!number.id) {
      line.setAttribute("aria-rowindex", row + 2);
      Object.assign(number, { id: `${grid.name}-${row}`, textContent: row + 1 });
      number.setAttribute("role", "rowheader");
    }
    cells.forEach((cell, column) => {
      const look = grid.look(row, column);
      const signature = JSON.stringify(look);
      if (cell.signature === signature) return;
      Object.assign(cell, { signature, id: `${grid.name}-${row}-${column}`, textContent: look.text, title: look.note });
      Object.assign(cell.dataset, { column, is: look.is.join(" ") });
      setAttributes(cell, {
        "aria-selected": String(look.is.includes("selected")),
        "aria-invalid": look.is.includes("wrong") && "true",
        "aria-readonly": look.is.includes("result") && "true",
      });
    });
  }

  cell(row, column) {
    return document.getElementById(`${this.grid.name}-${row}-${column}`);
  }

  // The row and column under a pointer. A heading has row -1, and a row's number has column -1.
  placeOf(target) {
    const heading = target.closest(".tabulator-col");
    if (heading) return [-1, [...this.host.querySelectorAll(".tabulator-col")].indexOf(heading) - 1];
    const cell = target.closest(".tabulator-cell");
    return cell && this.host.contains(cell) ? [Number(cell.parentElement.dataset.row), Number(cell.dataset.column ?? -1)] : null;
  }

  reveal(row, column) {
    if (!this.table) return;
    if (!this.cell(row, column)) this.#scrollTo(row * ROW_HEIGHT - Math.floor(this.pageRows / 2) * ROW_HEIGHT);
    const cell = this.cell(row, column);
    if (!cell) return;
    const [box, frame] = [cell.getBoundingClientRect(), this.holder.getBoundingClientRect()];
    const edge = this.frozen ? this.cell(row, this.frozen - 1).getBoundingClientRect().right : frame.left + NUMBER_WIDTH;
    const result = this.grid.result ? this.cell(row, this.grid.lastColumn).offsetWidth : 0;
    const [bottom, right] = [frame.top + this.holder.clientHeight, frame.left + this.holder.clientWidth - result];
    this.#scrollTo(this.holder.scrollTop + Math.min(box.top - frame.top, Math.max(box.bottom - bottom, 0)));
    if (column >= this.frozen && this.grid.columns[column]) this.holder.scrollLeft += Math.min(box.left - edge, Math.max(box.right - right, 0));
    this.paint();
    // The page scrolls too, to keep the cell clear of the answer at its foot.
    const shown = cell.getBoundingClientRect();
    const dock = document.querySelector(".dock").getBoundingClientRect();
    const floor = dock.left < shown.right && dock.top > 0 ? dock.top : innerHeight;
    scrollBy(0, Math.min(shown.top - 70, Math.max(shown.bottom + 2 * ROW_HEIGHT - floor, 0)));
  }

  // The browser would tell Tabulator only at the next frame, and keys can come sooner.
  #scrollTo(top) {
    this.holder.scrollTop = top;
    this.holder.dispatchEvent(new Event("scroll"));
  }

  get pageRows() {
    return Math.max(Math.floor(this.holder.clientHeight / ROW_HEIGHT) - 1, 1);
  }
}

function heading(column) {
  const unit = column.unit ? [" ", element("span", { className: "unit" }, `(${column.unit})`)] : [];
  return element("span", { className: column.required ? "required" : "optional", title: column.help ?? "" }, column.label, ...unit);
}
