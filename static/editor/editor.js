// A component's form, with grids for its tables and the answer as it is typed.
// The form underneath is what is saved, and works without any of this.

import { Field } from "./field.js";
import { Grid } from "./grid.js";
import { Keeper } from "./keeper.js";
import { marksByPath } from "./marks.js";
import { announce } from "./page.js";
import { request, typedIn } from "./server.js";

const settings = JSON.parse(document.getElementById("editor-settings").textContent);
const form = document.getElementById("editor");
const panel = document.getElementById("live");
const editor = { urls: settings.urls, key: settings.key, shown: settings.shown, refused: Object.keys(settings.errors).length > 0 };
editor.keeper = new Keeper(form, send, settings.unsaved);
const fields = [...form.querySelectorAll("[data-input]")].map((root) => new Field(editor, root));
const grids = new Map(Object.entries(settings.grids).map(([name, grid]) => [name, new Grid(editor, document.getElementById(name), grid)]));
const outline = new Map([...document.querySelectorAll("[data-answer]")].map((slot) => [slot, slot.innerHTML]));
let spoken = null;

async function send(typed) {
  const sent = new Map([...grids.values()].map((grid) => [grid, grid.serialise()]));
  const answer = await request(editor.urls.answer, { key: editor.key, ...(typed && { typed }) }, typedIn(form));
  // Faults in files are found only by saving, and stand until something is changed.
  if (!typed) answer.errors = { ...answer.errors, ...settings.errors };
  const markAt = answer.marks && marksByPath(answer.marks);
  for (const field of fields) field.annotate(answer, markAt);
  for (const [grid, rows] of sent) grid.annotate(answer, rows, markAt);
  // Both are the server's own templates, with everything typed escaped.
  panel.innerHTML = answer.panel;
  for (const [slot, saved] of outline) {
    const moved = Object.hasOwn(answer.outline, slot.dataset.answer);
    slot.innerHTML = moved ? answer.outline[slot.dataset.answer] : saved;
    slot.parentElement.classList.toggle("moving", moved && answer.changed);
  }
  clearTimeout(spoken);
  if (typed) spoken = setTimeout(() => announce(panel.innerText.slice(0, 300)), 1500);
  return answer.changed;
}

function goTo(path) {
  const [name, row, column] = path.split("/");
  const root = form.querySelector(`[data-input="${CSS.escape(name)}"]`);
  root.closest("details")?.setAttribute("open", "");
  root.scrollIntoView({ block: "nearest" });
  if (grids.has(name) && !grids.get(name).root.hidden) grids.get(name).goTo(Number(row ?? 0), column);
  else (document.getElementById(path.replaceAll("/", ".")) ?? root).focus();
}

document.addEventListener("click", (event) => {
  const path = event.target.closest("[data-path]")?.dataset.path;
  if (!path) return;
  event.preventDefault();
  goTo(path);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "s" && (event.ctrlKey || event.metaKey) && !document.querySelector("dialog[open]")) {
    event.preventDefault();
    form.requestSubmit(form.querySelector(".dock [name=calculate]"));
  }
});
form.addEventListener("submit", (event) => {
  // A block that is still being read would be left out.
  if (form.querySelector("[aria-busy]")) event.preventDefault();
  grids.forEach((grid) => grid.serialise());
}, { capture: true });
// Whatever takes the focus must not lie under the answer.
new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--dock", `${target.offsetHeight}px`)).observe(form.querySelector(".dock"));
const here = document.querySelector(".outline .here");
if (here) here.closest(".outline").scrollTop = here.offsetTop - innerHeight / 2;
panel.hidden = false;
editor.keeper.refresh();
