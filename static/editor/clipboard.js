// Copying and pasting ranges, within a grid and with Excel.

import { Landing } from "./landing.js";
import { announce, ask, counted, element } from "./page.js";
import { Selection } from "./selection.js";
import { Unanswered, request } from "./server.js";

// Cells as they are typed, links included, and which are confidential. Excel is given only values.
const OWN_FORMAT = "application/x-gazettal-cells";

export function watchClipboard(grid) {
  const on = (name, act) =>
    document.addEventListener(name, (event) => {
      if (document.activeElement === grid.view.holder) {
        event.preventDefault();
        grid.engaged = true;
        act(event.clipboardData);
      }
    });
  on("copy", (clipboard) => copy(grid, clipboard));
  on("cut", (clipboard) => {
    copy(grid, clipboard);
    grid.clear();
  });
  on("paste", (clipboard) => paste(grid, clipboard));
  // A range that is pasted into an open cell is still a range.
  grid.cellEditor.input.addEventListener("paste", (event) => {
    if (!/\t|\n./.test(event.clipboardData.getData("text/plain"))) return;
    event.preventDefault();
    event.stopPropagation();
    grid.cellEditor.close(false);
    paste(grid, event.clipboardData);
  });
}

// Excel's text: tabs between cells, and quotes around one that holds a tab or a line break.
function split(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  for (let found; (found = cell.exec(lines)); ) {
    const quoted = found[1] !== undefined && /[\t\n]|""/.test(found[1]);
    const written = quoted ? found[1].replaceAll('""', '"') : found[2] ?? `"${found[1]}"`;
    rows.at(-1).push(written.normalize("NFC").replace(/\s+/g, " ").trim());
    if (!found[3]) break;
    if (found[3] === "\n") rows.push([]);
  }
  return rows;
}

function forExcel(grid, row, position) {
  const column = grid.shownColumns[position];
  const typed = column.name ? grid.sheet.text(row, column.name) : "";
  if (!column.numeric || !column.name || typed.startsWith("=")) return grid.shownText(row, position);
  return column.unit === "%" && /\d$/.test(typed) ? `${typed}%` : typed;
}

function copy(grid, clipboard) {
  const { top, left, height, width } = grid.selection;
  const columns = grid.shownColumns.slice(left, left + width);
  const block = (text) => Array.from({ length: height }, (_, down) => columns.map((column, across) => text(top + down, left + across, column)));
  const rows = block((row, position) => forExcel(grid, row, position));
  const whole = top === 0 && height >= grid.sheet.rows.length && width === grid.shownColumns.length && height > 1;
  // A heading that a formula's Columns gives would not be known when it is pasted back.
  if (whole) rows.unshift(columns.map(({ label, ownLabel = label, unit }) => (unit ? `${ownLabel} (${unit})` : ownLabel)));
  // Excel would run text that starts like a formula, and would make a date of 2011-12.
  const isNumber = (text, across) => columns[across].numeric && /^[-−+(]?\$?[\d.,]*\)?%?$/.test(text);
  const inert = (text, across) => (!isNumber(text, across) && /^[=+\-@]/.test(text) ? `'${text}` : text);
  const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const asCell = (text, across) => `<td${isNumber(text, across) ? "" : ` style='mso-number-format:"\\@"' sdnum="1033;0;@"`}>${escaped(inert(text, across))}</td>`;
  clipboard.setData("text/plain", rows.map((cells) => cells.map(inert).join("\t")).join("\r\n"));
  clipboard.setData("text/html", `<table>${rows.map((cells) => `<tr>${cells.map(asCell).join("")}</tr>`).join("")}</table>`);
  const own = block((row, position, { name, numeric }) => {
    const typed = grid.sheet.text(row, name);
    return !name || (numeric && !typed.startsWith("=")) ? forExcel(grid, row, position) : typed;
  });
  clipboard.setData(OWN_FORMAT, JSON.stringify({ rows: own, secret: block((row, _, { name }) => grid.isSecret(row, name)) }));
  announce(`Copied ${counted(height * width, "cell")}.`);
}

// As the server's reader judges it: a row near the top that names a column, and holds no number.
function hasHeadings(grid, rows) {
  const key = (cell) => cell.toLowerCase().replace(/[^\p{L}\d¢€£]/gu, "");
  const unscaled = (cell) => cell.replace(/[ ,(]*\$.*$/, "");
  const names = (cell) => [cell, unscaled(cell)].some((text) => grid.headings.includes(key(text)));
  const isHeading = (cells) => cells.some(names) && !cells.some((cell) => /^[-($]*\d/.test(cell));
  // A name in a single column of text, such as "Charge", is more likely a value.
  const alone = rows[0].length === 1 && !grid.columns[grid.selection.left]?.numeric;
  const top = rows.slice(0, 10);
  const at = top.findIndex(isHeading);
  return rows.length > 1 && at >= 0 && !(alone && at > 0) && !top.slice(0, at).some((cells) => cells.filter(Boolean).length >= rows[at].length && rows[at].length > 1);
}

async function paste(grid, clipboard) {
  const own = clipboard.getData(OWN_FORMAT);
  // The apostrophe that `copy` puts before a formula comes back from Excel with it.
  const text = clipboard.getData("text/plain").replace(/(^|\t)'(?=[=+\-@])/gm, "$1");
  if (!own && !text) return;
  const { rows, secret } = own ? JSON.parse(own) : { rows: split(text) };
  try {
    if (!own && hasHeadings(grid, rows)) await pasteTable(grid, text);
    else pasteRange(grid, rows, secret);
  } catch (error) {
    if (!(error instanceof Unanswered)) throw error;
    refuse(grid, error.message);
  }
}

function refuse(grid, reason) {
  tell(grid, [`Nothing was pasted. ${reason}`], "error");
}

function tell(grid, remarks, className = "help") {
  grid.root.querySelector(".pasted")?.remove();
  grid.root.append(element("div", { className: "pasted" }, ...remarks.map((remark) => element("p", { className }, remark))));
  if (remarks.length) announce(remarks.join(" "));
}

// `secret` comes with cells that were copied from a grid.
function pasteRange(grid, rows, secret) {
  const { top, left, height, width } = grid.selection;
  const across = rows.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), Math.min(rows[0].length, grid.columns.length - left));
  if (left + across > grid.shownColumns.length) return refuse(grid, `It has ${counted(across, "column")}, and there is room for ${Math.max(grid.columns.length - left, 0)} from here.`);
  if (top + rows.length > grid.mostRows) return refuse(grid, `A table can have at most ${counted(grid.mostRows, "row")}.`);
  // A block is repeated over a selection that holds a whole number of it.
  const repeats = height % rows.length === 0 && width % across === 0;
  const target = repeats ? new Selection(top, left, top + height - 1, left + width - 1) : new Selection(top, left, top + rows.length - 1, left + across - 1);
  const cells = [...target.cells()].filter(([, column]) => grid.columns[column]);
  const landing = new Landing(grid);
  grid.write(cells.map(([row, column]) => {
    const [name, down, along] = [grid.columns[column].name, (row - top) % rows.length, (column - left) % across];
    const text = rows[down][along] ?? "";
    return [row, name, secret ? text : landing.over(row, column, text), secret?.[down][along]];
  }));
  grid.select(target);
  announce(`Pasted ${counted(cells.length, "cell")}.`);
  tell(grid, landing.remarks());
}

async function pasteTable(grid, block) {
  const adding = grid.selection.top >= grid.sheet.rows.length;
  const body = new FormData();
  body.set("table", grid.name);
  body.set("block", block);
  grid.root.setAttribute("aria-busy", "true");
  const read = await readAsking(grid, body).finally(() => grid.root.removeAttribute("aria-busy"));
  if (!read) return;
  if (read.refusal) return refuse(grid, read.refusal);
  const had = grid.sheet.rows.length;
  const first = adding ? had : 0;
  if (first + read.rows.length > grid.mostRows) return refuse(grid, `A table can have at most ${counted(grid.mostRows, "row")}.`);
  const landing = new Landing(grid);
  const { rows, marks } = adding ? read : landing.inPlaceOfAll(read.rows);
  grid.changed(grid.sheet.splice(first, adding ? 0 : had, rows, grid.selection, marks));
  grid.moveTo(new Selection(first, 0));
  const done = adding ? `Added ${counted(read.rows.length, "row")}.` : `Replaced ${counted(had, "row")} with ${read.rows.length.toLocaleString("en-AU")}.`;
  tell(grid, [done, ...landing.remarks(), ...read.remarks]);
}

async function readAsking(grid, body) {
  const read = await request(grid.editor.urls.paste, {}, body);
  if (!read.question) return read;
  const { message, option, choices } = read.question;
  if (!Object.keys(choices).length) return { refusal: `${message} Use the box under the table.` };
  const dialog = document.getElementById("question-dialog");
  const buttons = Object.entries(choices).map(([value, label]) => element("button", { value }, label));
  dialog.querySelector("p").textContent = message;
  dialog.querySelector("form").replaceChildren(...buttons, element("button", { className: "secondary" }, "Cancel"));
  const answer = await ask(dialog);
  grid.focus();
  body.set(option, answer);
  return answer ? readAsking(grid, body) : null;
}
