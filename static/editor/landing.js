// What a paste from outside leaves of the cells that it lands on: their links and unsaved marks.

import { counted } from "./page.js";

// Excel and the reader each spell a number their own way.
function amount(text) {
  const digits = /\d[\d,]*(?:\.\d+)?/.exec(text);
  const negative = digits && /[-−(]/.test(text.slice(0, digits.index));
  return digits ? Number(digits[0].replaceAll(",", "")) * (negative ? -1 : 1) : text;
}

export class Landing {
  constructor(grid) {
    Object.assign(this, { grid, kept: 0, broken: 0, unsure: false });
  }

  #isLink(row, position) {
    const { name, numeric } = this.grid.columns[position];
    return numeric && this.grid.sheet.text(row, name).startsWith("=");
  }

  // A link goes out as its rounded value. If that comes back, the link stays.
  over(row, position, text) {
    if (!this.#isLink(row, position)) return text;
    const link = this.grid.sheet.text(row, this.grid.columns[position].name);
    const same = text === link || amount(text) === amount(this.grid.shownText(row, position));
    this[same ? "kept" : "broken"] += 1;
    return same ? link : text;
  }

  // Rows that replace the whole table, each landing on the old row of its name.
  inPlaceOfAll(added) {
    const { columns, sheet } = this.grid;
    const nameOf = (texts) => columns.map(({ key, name }) => (key && texts[name]) || "").join("\t").toLowerCase();
    const [rows, marks, named] = [added.map((texts) => ({ ...texts })), added.map(() => ({})), new Map()];
    rows.forEach((texts, at) => named.get(nameOf(texts))?.push(at) ?? named.set(nameOf(texts), [at]));
    const secretColumns = new Set();
    sheet.rows.forEach((old, index) => {
      const places = named.get(nameOf(old.texts)) ?? [];
      columns.forEach(({ name }, position) => {
        if (places.length === 1) rows[places[0]][name] = this.over(index, position, rows[places[0]][name] ?? "");
        else if (this.#isLink(index, position)) this.broken += 1;
        if (!old.marks[name]?.confidential) return;
        for (const at of places) marks[at][name] = { confidential: true };
        if (!places.length) secretColumns.add(name);
      });
    });
    // A marked row that has gone may be back under another name.
    const known = new Set(sheet.rows.map(({ texts }) => nameOf(texts)));
    rows.forEach((texts, at) => {
      for (const name of known.has(nameOf(texts)) ? [] : secretColumns) {
        marks[at][name] = { confidential: true };
        this.unsure = true;
      }
    });
    return { rows, marks };
  }

  remarks() {
    return [
      this.kept && `Kept ${counted(this.kept, "link")} whose value came back unchanged.`,
      this.broken && `Pasted over ${counted(this.broken, "link")}. Undo if that was not meant.`,
      this.unsure && "A row that you marked confidential has gone, so the new rows are marked.",
    ].filter(Boolean);
  }
}
