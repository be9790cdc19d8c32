// A table input as a spreadsheet: what its cells show, and the commands that change them.

import { CellEditor } from "./cell-editor.js";
import { watchClipboard } from "./clipboard.js";
import { watchKeys, watchPointer, watchToolbar } from "./controls.js";
import { chooseLink } from "./links.js";
import { chooseMark, describeMark } from "./marks.js";
import { announce, ask, counted, element, withSeparators } from "./page.js";
import { Selection } from "./selection.js";
import { Sheet, following, isBlank, posted } from "./sheet.js";
import { View } from "./view.js";

// How far below the last row the selection may go.
const MOST_SPARE = 100;
const LONG_TEXT = 35;

export class Grid {
  constructor(editor, fieldset, settings) {
    Object.assign(this, settings, { editor, name: fieldset.id, selection: new Selection(), completions: {} });
    this.field = fieldset.querySelector("textarea[hidden]");
    this.sheet = new Sheet(JSON.parse(this.field.value));
    this.shownColumns = this.result ? [...this.columns, { label: this.result, unit: "", numeric: true }] : this.columns;
    // What the server said of each row's cells, by the row's id.
    this.notes = new Map();
    this.root = document.getElementById("grid-template").content.firstElementChild.cloneNode(true);
    this.field.after(this.root);
    this.bar = Object.assign(this.root.querySelector(".cell-bar"), { id: `${this.name}-bar` });
    this.view = new View(this, this.root.querySelector(".cells"));
    this.cellEditor = new CellEditor(this, this.root.querySelector(".frame"));
    this.serialise();
    watchToolbar(this, this.root.querySelector(".tools"));
    // Rows that come from a file or another component are not typed here.
    const source = fieldset.querySelector(".entry select");
    const follow = () => (this.root.hidden = Boolean(source?.value) && !this.sheet.rows.length);
    source?.addEventListener("change", follow);
    follow();
  }

  ready() {
    watchKeys(this);
    watchPointer(this);
    watchClipboard(this);
    this.refresh();
    if (this.wanted) this.goTo(...this.wanted);
  }

  get shownRows() {
    return Math.max(this.sheet.rows.length + 1, this.selection.bottom + 1, this.required ? 3 : 2);
  }

  get lastColumn() {
    return this.shownColumns.length - 1;
  }

  // The selected cells that can be typed in, as [row, column's name].
  get targets() {
    return [...this.selection.cells()].filter(([, column]) => this.columns[column]).map(([row, column]) => [row, this.columns[column].name]);
  }

  // Puts the rows in the form, with whatever is half typed. Returns those that will be sent.
  serialise() {
    const { sent, text } = posted(this.sheet.withTexts(this.cellEditor.changes()));
    this.field.value = text;
    return sent;
  }

  noteOf(row, column) {
    const name = this.columns[column]?.name ?? "";
    return this.notes.get(this.sheet.rows[row]?.id)?.[name] ?? {};
  }

  // Whether a cell is confidential, counting a mark that the server has not heard of yet.
  isSecret(row, name) {
    const { id, marks } = this.sheet.rows[row] ?? {};
    return Boolean(marks?.[name]?.confidential ?? this.notes.get(id)?.[name]?.mark?.confidential);
  }

  shownText(row, position) {
    const column = this.columns[position];
    if (!column) return this.noteOf(row, position).value ?? "";
    const text = this.sheet.text(row, column.name);
    if (!column.numeric) return Object.hasOwn(column.choices, text) ? column.choices[text] : text;
    return text.startsWith("=") ? this.noteOf(row, position).link ?? "Linked" : withSeparators(text);
  }

  look(row, position) {
    const [column, note, { selection }] = [this.columns[position], this.noteOf(row, position), this];
    const typed = column ? this.sheet.text(row, column.name) : "";
    const byDefault = column?.default && !typed && !isBlank(this.sheet.rows[row]);
    const linked = column?.numeric && typed.startsWith("=");
    const states = {
      selected: selection.has(row, position),
      active: row === selection.row && position === selection.column,
      range: selection.isRange,
      wrong: note.error,
      needed: note.needed,
      caution: note.caution,
      confidential: typed && note.mark?.confidential,
      cited: typed && note.mark?.ownSource,
      outdated: typed && note.mark?.ownSource && note.mark.source.outdated,
      default: byDefault,
      linked,
      result: !column,
    };
    const words = [note.error, note.needed, note.caution, linked && `Linked to ${typed.slice(1)}.`, byDefault && "The default.", typed && describeMark(note.mark)];
    return {
      text: byDefault ? withSeparators(column.default) : this.shownText(row, position),
      is: Object.keys(states).filter((state) => states[state]),
      note: words.filter(Boolean).join(" "),
    };
  }

  refresh() {
    this.view.paint();
    const { row, column, height, width, isRange } = this.selection;
    const [spec, look] = [this.shownColumns[column], this.look(row, column)];
    const place = isRange ? `${counted(height, "row")}, ${counted(width, "column")}` : `${spec.label}, row ${row + 1}`;
    const tone = look.is.includes("wrong") ? "error" : look.is.includes("caution") ? "caution" : "";
    this.bar.replaceChildren(element("b", {}, place), " ", element("span", { className: tone }, isRange ? "" : this.#explained(row, column, look)));
    const tool = (name) => this.root.querySelector(`[data-do=${name}]`);
    const usable = { undo: this.sheet.undone.length, redo: this.sheet.redone.length, link: this.columns[column]?.numeric };
    for (const [name, can] of Object.entries(usable)) tool(name).setAttribute("aria-disabled", !can);
    const offer = this.period && !this.sheet.rows.length;
    Object.assign(tool("usePeriod"), { hidden: !offer, textContent: offer ? `Use the years of ${this.period.title}` : "" });
  }

  // What is particular to a cell, or else its long text in full, or else its column's help.
  #explained(row, column, look) {
    const particular = ["wrong", "needed", "caution", "linked", "confidential", "cited"].some((state) => look.is.includes(state));
    if (particular) return look.note;
    return look.text.length > LONG_TEXT ? look.text : this.shownColumns[column].help ?? "";
  }

  scrolled() {
    this.view.paint();
    this.cellEditor.place();
  }

  select(selection) {
    const clamp = (value, most) => Math.max(0, Math.min(value, most));
    const lastRow = Math.min(this.sheet.rows.length + MOST_SPARE, this.mostRows - 1);
    const { row, column, farRow, farColumn } = selection;
    this.selection = new Selection(clamp(row, lastRow), clamp(column, this.lastColumn), clamp(farRow, lastRow), clamp(farColumn, this.lastColumn));
    this.refresh();
  }

  moveTo(selection) {
    this.select(selection);
    this.view.reveal(this.selection.farRow, this.selection.farColumn);
  }

  focus() {
    this.view.holder.focus({ preventScroll: true });
  }

  // `index` counts the rows that are sent, as the server's paths do.
  goTo(index, name) {
    this.wanted = this.view.table ? null : [index, name];
    if (this.wanted) return;
    const row = this.sheet.rows.indexOf(this.sheet.rows.filter((each) => !isBlank(each))[index]);
    this.moveTo(new Selection(Math.max(row, 0), Math.max(this.columns.findIndex((column) => column.name === name), 0)));
    this.focus();
  }

  changed(didChange = true) {
    if (!didChange) return;
    this.serialise();
    this.view.update();
    this.refresh();
    this.editor.keeper.changed();
  }

  // With a new row's year or quarter, where the rows count on.
  withSeries(changes) {
    const series = this.columns.find((column) => column.series)?.name;
    const [row, name, text] = changes[0] ?? [];
    const starts = series && changes.length === 1 && name !== series && text.trim() && isBlank(this.sheet.rows[row]);
    return starts ? [...changes, [row, series, following(this.sheet.text(row - 1, series), series)]] : changes;
  }

  write(changes) {
    this.changed(this.sheet.write(this.withSeries(changes), this.selection));
  }

  clear() {
    this.write(this.targets.map((cell) => [...cell, ""]));
  }

  fillDown() {
    const { top, height } = this.selection;
    const first = height > 1 ? top : top - 1;
    if (first < 0) return;
    const last = {};
    const changes = this.targets.filter(([row]) => row > first).map(([row, name]) => {
      const above = last[name] ?? this.sheet.text(first, name);
      const counts = this.columns.find((column) => column.name === name).series;
      return [row, name, (last[name] = (counts && following(above, name)) || above), this.isSecret(first, name)];
    });
    this.write(changes);
    announce(`Filled ${counted(changes.length, "cell")}.`);
  }

  insertRows() {
    const { top, height } = this.selection;
    this.changed(this.sheet.splice(top, 0, Array(height).fill({}), this.selection));
    announce(`Inserted ${counted(height, "row")}.`);
  }

  deleteRows() {
    const { top, height, column } = this.selection;
    const deleted = this.sheet.splice(top, height, [], this.selection);
    this.selection = new Selection(Math.min(top, this.sheet.rows.length), column);
    this.changed(deleted);
    this.moveTo(this.selection);
    if (deleted) announce(`Deleted ${counted(height, "row")}.`);
  }

  undo() {
    this.#returnTo(this.sheet.undo(), "Undone.");
  }

  redo() {
    this.#returnTo(this.sheet.redo(), "Redone.");
  }

  #returnTo(place, words) {
    if (!place) return;
    this.changed();
    this.moveTo(place);
    announce(words);
  }

  usePeriod() {
    this.write(this.period.years.map((year, row) => [row, "year", year]));
  }

  async link() {
    const { row, column } = this.selection;
    const spec = this.columns[column];
    if (!spec?.numeric) return;
    const text = await chooseLink(this.editor, `${this.name}/0/${spec.name}`, `${spec.label}, row ${row + 1}`, this.sheet.rows[row]?.texts);
    this.focus();
    if (text) this.write([[row, spec.name, text]]);
  }

  async mark() {
    const cells = this.targets.filter(([row, name]) => this.sheet.text(row, name));
    if (!cells.length) return announce("Select cells that have values first.");
    const marks = cells.map(([row, name]) => this.notes.get(this.sheet.rows[row].id)?.[name]?.mark);
    const place = cells.length > 1 ? counted(cells.length, "cell") : `${this.columns.find((column) => column.name === cells[0][1]).label}, row ${cells[0][0] + 1}`;
    const mark = await chooseMark(place, marks);
    this.focus();
    if (mark) this.changed(this.sheet.mark(cells, mark, this.selection));
  }

  async showKeys() {
    await ask(document.getElementById("keys-dialog"));
    this.focus();
  }

  // Takes in the server's answer about the rows that were `sent`.
  annotate(answer, sent, markAt) {
    const earlier = this.notes;
    this.notes = new Map();
    const needed = new Set(answer.needed);
    sent.forEach((row, index) => {
      const notes = { "": { value: answer.values[`${this.name}/${index}`] } };
      for (const { name } of this.columns) {
        const path = `${this.name}/${index}/${name}`;
        const mark = markAt ? markAt(path) : earlier.get(row.id)?.[name]?.mark;
        const error = needed.has(path) ? undefined : answer.errors[path];
        notes[name] = { error, needed: needed.has(path) && answer.errors[path], caution: answer.cautions[path], link: answer.links[path], mark };
      }
      this.notes.set(row.id, notes);
    });
    this.columns.forEach((column, position) => {
      const place = `${this.name}/${column.name}`;
      this.completions[column.name] = answer.completions[place] ?? this.completions[column.name];
      column.ownLabel ??= column.label;
      const label = answer.headings[place] ?? column.ownLabel;
      if (label !== column.label) {
        column.label = label;
        this.view.rename(position);
      }
    });
    this.view.update();
    this.refresh();
  }
}
