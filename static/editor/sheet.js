// A table's rows as text, with undo. Rows are never changed in place, so a step back is a list.

const MOST_UNDONE = 200;
let made = 0;

const newRow = (texts = {}, origin = null, marks = {}) => ({ id: ++made, origin, texts, marks });
export const isBlank = (row) => !row || Object.keys(row.texts).length === 0;

// The year or quarter after this one, or "" if it is not written as one.
export function following(text, span) {
  const year = span === "year" && /^(\d{4})(\s*[-/–]\s*(?:\d{2}|\d{4}))?$/.exec(text);
  if (year) return year[2] ? `${+year[1] + 1}-${String(+year[1] + 2).slice(2)}` : `${+year[1] + 1}`;
  const quarter = span === "quarter" && /^(\d{4})(?:[- ]?Q([1-4])|-(03|06|09|12))$/i.exec(text);
  if (!quarter) return "";
  const next = ((quarter[2] ?? quarter[3] / 3) % 4) + 1;
  return `${+quarter[1] + (next === 1)}-${quarter[2] ? `Q${next}` : String(next * 3).padStart(2, "0")}`;
}

export class Sheet {
  constructor(posted) {
    this.rows = posted.map(([origin, texts, marks]) => newRow(texts, origin, marks));
    this.undone = [];
    this.redone = [];
  }

  text(index, column) {
    return this.rows[index]?.texts[column] ?? "";
  }

  // One step that can be undone. `place` is the selection to go back to.
  #step(rows, place) {
    while (rows.length && isBlank(rows.at(-1))) rows.pop();
    if (rows.length === this.rows.length && rows.every((row, index) => row === this.rows[index])) return false;
    this.undone = [...this.undone.slice(1 - MOST_UNDONE), { rows: this.rows, place }];
    [this.rows, this.redone] = [rows, []];
    return true;
  }

  // `changes` are [row, column, text], with true after one that is a copy of a confidential value.
  withTexts(changes) {
    const rows = [...this.rows];
    for (const [index, column, given, secret] of changes) {
      const text = given.trim();
      if (text === (rows[index]?.texts[column] ?? "") && !(secret && text)) continue;
      while (rows.length <= index) rows.push(newRow());
      const texts = { ...rows[index].texts, [column]: text };
      if (!text) delete texts[column];
      const { marks } = rows[index];
      rows[index] = { ...rows[index], texts, marks: secret && text ? { ...marks, [column]: { ...marks[column], confidential: true } } : marks };
    }
    return rows;
  }

  write(changes, place) {
    return this.#step(this.withTexts(changes), place);
  }

  mark(cells, mark, place) {
    const rows = [...this.rows];
    for (const [index, column] of cells) {
      const marks = rows[index].marks;
      rows[index] = { ...rows[index], marks: { ...marks, [column]: { ...marks[column], ...mark } } };
    }
    return this.#step(rows, place);
  }

  // `added` are each new row's texts, and `marks` their marks.
  splice(index, removed, added, place, marks = []) {
    const filled = (texts) => Object.fromEntries(Object.entries(texts).filter(([, text]) => text));
    const rows = added.map((texts, at) => newRow(filled(texts), null, marks[at]));
    return this.#step([...this.rows.slice(0, index), ...rows, ...this.rows.slice(index + removed)], place);
  }

  // Each gives the selection of the step, if there was one to take.
  undo() {
    return this.#travel(this.undone, this.redone);
  }

  redo() {
    return this.#travel(this.redone, this.undone);
  }

  #travel(from, to) {
    const step = from.pop();
    if (!step) return null;
    to.push({ rows: this.rows, place: step.place });
    this.rows = step.rows;
    return step.place;
  }
}

// Blank rows are not posted, so the server counts rows as `sent` does.
export function posted(rows) {
  const sent = rows.filter((row) => !isBlank(row));
  return { sent, text: JSON.stringify(sent.map((row) => [row.origin, row.texts, row.marks])) };
}
