// The box that opens over a cell, with its column's choices or names to complete.

import { isMove, step } from "./controls.js";
import { Listbox } from "./listbox.js";
import { element, setAttributes } from "./page.js";

const MOST_OFFERED = 30;

export class CellEditor {
  constructor(grid, frame) {
    Object.assign(this, { grid, frame, cell: null });
    const list = element("ul", { id: `${grid.name}-options`, className: "options", hidden: true });
    this.input = element("input", { autocomplete: "off", spellcheck: false });
    this.box = element("div", { className: "cell-editor", hidden: true }, this.input, list);
    setAttributes(list, { role: "listbox", "aria-label": "Suggestions" });
    setAttributes(this.input, { role: "combobox", "aria-controls": list.id, "aria-expanded": "false", "aria-autocomplete": "list" });
    frame.append(this.box);
    this.listbox = new Listbox(this.input, list, (option) => this.#take(option));
    this.input.addEventListener("keydown", (event) => !event.isComposing && this.#press(event) && event.preventDefault());
    this.input.addEventListener("input", () => this.#offer());
    // Going to another window, as to Excel, leaves the cell open.
    this.input.addEventListener("blur", () => document.hasFocus() && this.close(true));
  }

  // With `typed`, that replaces the cell, and arrows accept it and move on.
  open(typed) {
    const { grid, input } = this;
    const { row, column } = grid.selection;
    const spec = grid.columns[column];
    if (!spec) return;
    grid.view.reveal(row, column);
    const saved = grid.sheet.text(row, spec.name);
    this.cell = { row, column, spec, overtyping: typed !== undefined };
    input.value = typed ?? (Object.hasOwn(spec.choices, saved) ? spec.choices[saved] : saved);
    input.className = spec.numeric ? "number" : "";
    input.setAttribute("aria-label", `${spec.label}, row ${row + 1}`);
    this.box.hidden = false;
    this.place();
    input.focus({ preventScroll: true });
    input.setSelectionRange(input.value.length, input.value.length);
    this.#offer(typed === undefined);
    if (typed !== undefined) grid.editor.keeper.changed();
  }

  place() {
    const cell = this.cell && this.grid.view.cell(this.cell.row, this.cell.column);
    if (!cell) return;
    const [box, frame] = [cell.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const left = Math.max(box.left - frame.left, 0);
    const width = Math.min(Math.max(box.width, this.input.value.length * 8.5 + 24), frame.width - left);
    Object.assign(this.box.style, { top: `${box.top - frame.top}px`, left: `${left}px`, width: `${width}px` });
  }

  changes() {
    return this.cell ? this.grid.withSeries([[this.cell.row, this.cell.spec.name, this.#text()]]) : [];
  }

  #text() {
    const chosen = Object.entries(this.cell.spec.choices).find(([, label]) => label === this.input.value);
    return chosen?.[0] ?? this.input.value;
  }

  close(accept) {
    if (!this.cell) return;
    const change = [this.cell.row, this.cell.spec.name, this.#text()];
    this.cell = null;
    if (document.activeElement === this.input) this.grid.focus();
    this.box.hidden = true;
    this.listbox.show([]);
    if (accept) this.grid.write([change]);
    this.grid.serialise();
    this.grid.editor.keeper.refresh();
  }

  #press(event) {
    const { key } = event;
    const option = this.listbox.chosen;
    if (this.listbox.press(key)) return true;
    if (key === "Escape") {
      if (option && !option.whole) this.listbox.show([]);
      else this.close(false);
    } else if (key === "F2") this.cell.overtyping = !this.cell.overtyping;
    else if (key === "Tab" && option && !option.whole) this.#take(option);
    else if (key === "Enter" || key === "Tab" || (isMove(key) && this.cell.overtyping)) {
      if (option?.whole) this.input.value = option.text;
      this.close(true);
      step(this.grid, key, event.shiftKey);
    } else return false;
    return true;
  }

  #offer(everything = false) {
    const { spec } = this.cell;
    const typed = this.input.value.toLowerCase();
    const choices = Object.entries(spec.choices).map(([value, label]) => ({ text: label, parts: [label], whole: true, names: [label, value].map((name) => name.toLowerCase()) }));
    this.place();
    if (choices.length) {
      const offered = choices.filter(({ names }) => everything || names.some((name) => name.startsWith(typed)));
      const exact = offered.findIndex(({ names }) => names.includes(typed));
      return this.listbox.show(offered, exact < 0 && typed && !everything ? 0 : exact);
    }
    const word = everything ? "" : this.#word().toLowerCase();
    const known = word ? this.grid.completions[spec.name] ?? [] : [];
    const offered = known.filter(([name]) => name.toLowerCase().startsWith(word));
    const finished = offered.some(([name]) => name.toLowerCase() === word);
    this.listbox.show(finished ? [] : offered.slice(0, MOST_OFFERED).map(([text, hint]) => ({ text, parts: [text, hint] })));
  }

  #word() {
    return /[\p{L}_][\p{L}\d_.]*$/u.exec(this.input.value.slice(0, this.input.selectionStart))?.[0] ?? "";
  }

  #take(option) {
    const { input } = this;
    if (option.whole) {
      input.value = option.text;
      return this.close(true);
    }
    input.setRangeText(option.text, input.selectionStart - this.#word().length, input.selectionStart, "end");
    this.listbox.show([]);
    this.place();
    this.grid.editor.keeper.changed();
  }
}
