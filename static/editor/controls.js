// A grid's keys, pointer and toolbar. They follow Excel's wherever a browser allows.

import { Selection } from "./selection.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const WITH_CONTROL = { z: "undo", y: "redo", d: "fillDown", k: "link", Enter: "insertRows", Delete: "deleteRows", Backspace: "deleteRows" };

// Moves on from a cell after Tab, Enter or an arrow. Enter goes back to where a run of Tabs began.
export function step(grid, key, backwards) {
  const { row, column } = grid.selection;
  const sign = backwards ? -1 : 1;
  let next;
  if (key === "Tab") {
    grid.tabbedFrom ??= column;
    const width = grid.columns.length;
    const at = Math.max(row * width + Math.min(column, width - 1) + sign, 0);
    next = [Math.floor(at / width), at % width];
    if (next[0] !== row) grid.tabbedFrom = null;
  } else {
    next = key === "Enter" ? [row + sign, grid.tabbedFrom ?? column] : [row + ARROWS[key][0], column + ARROWS[key][1]];
    grid.tabbedFrom = null;
  }
  grid.moveTo(new Selection(...next));
}

export function isMove(key) {
  return key in ARROWS;
}

function destination(grid, key, control, row, column) {
  const lastRow = Math.max(grid.sheet.rows.length - 1, 0);
  if (key in ARROWS) {
    const [down, across] = ARROWS[key];
    if (!control) return [row + down, column + across];
    return down ? [down > 0 ? Math.max(lastRow, row) : 0, column] : [row, across > 0 ? grid.lastColumn : 0];
  }
  return {
    Home: [control ? 0 : row, 0],
    End: [control ? lastRow : row, grid.lastColumn],
    PageUp: [row - grid.view.pageRows, column],
    PageDown: [Math.max(Math.min(row + grid.view.pageRows, lastRow + 1), row), column],
  }[key];
}

const wholeRows = (grid, from, to) => new Selection(from, 0, to, grid.lastColumn);
const wholeColumns = (grid, from, to) => new Selection(0, from, Math.max(grid.sheet.rows.length - 1, 0), to);

// Whether the key was the grid's to act on.
function press(grid, event) {
  const { key, shiftKey: shift } = event;
  const control = (event.ctrlKey || event.metaKey) && !event.altKey;
  const { selection } = grid;
  const from = shift ? [selection.farRow, selection.farColumn] : [selection.row, selection.column];
  const place = event.altKey ? null : destination(grid, key, control, ...from);
  const command = control && WITH_CONTROL[key.length === 1 ? key.toLowerCase() : key];
  if (place) {
    grid.tabbedFrom = null;
    grid.moveTo(shift ? selection.extendedTo(...place) : new Selection(...place));
  } else if (command) grid[command === "undo" && shift ? "redo" : command]();
  else if (control && key.toLowerCase() === "a") grid.select(wholeColumns(grid, 0, grid.lastColumn));
  else if (key === " " && (control || shift)) grid.select(control ? wholeColumns(grid, selection.left, selection.right) : wholeRows(grid, selection.top, selection.bottom));
  else if (key === "Tab" || key === "Enter") step(grid, key, shift);
  else if (key === "Delete" || key === "Backspace") grid.clear();
  else if (key === "F2" && shift) grid.mark();
  else if (key === "F2" || (key === "ArrowDown" && event.altKey)) grid.cellEditor.open();
  else if (key === "=" && grid.columns[selection.column]?.numeric) grid.link();
  else if (key.length === 1 && !control) grid.cellEditor.open(key);
  else return false;
  return true;
}

export function watchKeys(grid) {
  const { holder } = grid.view;
  // Tab passes over a grid until another key is pressed in it, and again after Escape.
  holder.addEventListener("keydown", (event) => {
    if (event.key === "Escape") grid.engaged = false;
    if (event.key === "Tab" && !grid.engaged) return;
    if (press(grid, event)) {
      grid.engaged = true;
      event.preventDefault();
    }
  });
  grid.root.addEventListener("focusout", (event) => {
    if (event.relatedTarget && !grid.root.contains(event.relatedTarget) && !event.relatedTarget.closest("dialog")) grid.engaged = false;
  });
  holder.addEventListener("focus", () => holder.matches(":focus-visible") && !grid.engaged && grid.moveTo(grid.selection));
}

export function watchPointer(grid) {
  const { host } = grid.view;
  const reach = ([row, column], extend) => {
    const { selection } = grid;
    if (row < 0 && column < 0) grid.select(wholeColumns(grid, 0, grid.lastColumn));
    else if (row < 0) grid.select(wholeColumns(grid, extend ? selection.column : column, column));
    else if (column < 0) grid.select(wholeRows(grid, extend ? selection.row : row, row));
    else grid.select(extend ? selection.extendedTo(row, column) : new Selection(row, column));
  };
  let dragging = false;
  host.addEventListener("mousedown", (event) => {
    const place = event.button === 0 && grid.view.placeOf(event.target);
    if (!place) return;
    event.preventDefault();
    [dragging, grid.engaged, grid.tabbedFrom] = [true, true, null];
    grid.focus();
    reach(place, event.shiftKey);
  });
  host.addEventListener("mouseover", (event) => {
    const place = dragging && event.buttons === 1 && grid.view.placeOf(event.target);
    if (place) reach(place, true);
  });
  addEventListener("mouseup", () => (dragging = false));
  host.addEventListener("dblclick", (event) => event.target.closest(".tabulator-cell") && grid.cellEditor.open());
  // A touch screen has no keys to start typing with, so a tap opens the cell.
  host.addEventListener("click", (event) => event.pointerType === "touch" && event.target.closest(".tabulator-cell") && grid.cellEditor.open());
}

// One stop for Tab, with arrows between its buttons.
export function watchToolbar(grid, toolbar) {
  toolbar.setAttribute("aria-label", `Tools for ${grid.label}`);
  const buttons = [...toolbar.querySelectorAll("button")];
  const rest = (at) => buttons.forEach((button) => (button.tabIndex = button === at ? 0 : -1));
  rest(buttons.at(-1));
  toolbar.addEventListener("click", (event) => {
    if (!event.target.dataset.do) return;
    grid.focus();
    grid[event.target.dataset.do]();
  });
  toolbar.addEventListener("keydown", (event) => {
    const shown = buttons.filter((button) => !button.hidden);
    const across = ARROWS[event.key]?.[1];
    if (!across) return;
    event.preventDefault();
    shown.at((shown.indexOf(event.target) + across) % shown.length).focus();
  });
}
