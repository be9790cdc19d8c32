// The picker of figures that a number can be linked to.

import { Listbox } from "./listbox.js";
import { ask, counted } from "./page.js";
import { Unanswered, request } from "./server.js";

const dialog = document.getElementById("link-dialog");
const [search, note] = ["link-search", "link-note"].map((id) => document.getElementById(id));
const listbox = new Listbox(search, document.getElementById("link-figures"), (figure) => dialog.close(figure.text));
let asking = null;
let latest = Promise.resolve();

function find() {
  const mine = (latest = request(asking.url, { ...asking.query, search: search.value }).then(
    (found) => mine === latest && show(found),
    (error) => {
      if (!(error instanceof Unanswered)) throw error;
      listbox.show([]);
      note.textContent = error.message;
    },
  ));
}

// Labels may have changed since the form was opened, and its own texts keep their first meaning.
function textFor({ text, link, by_name: byName }) {
  const meant = asking.shown[text] ?? link;
  return meant.from === link.from && meant.figure === link.figure ? text : byName;
}

function show({ figures, more, unit, uncalculated }) {
  listbox.show(figures.map((figure) => ({ ...figure, text: textFor(figure), parts: [figure.label, figure.value, figure.component] })));
  const fitting = unit ? `in ${unit}, or in a unit that converts to it,` : unit === null ? "in any unit" : "with no unit";
  note.textContent = [
    figures.length ? unit !== null && `Only figures ${fitting} are offered.` : `No figure ${fitting} ${search.value ? "matches" : "can be linked to"}.`,
    more && `Type more to narrow down ${counted(more, "other")}.`,
    uncalculated.length && `No result yet: ${uncalculated.join(", ")}.`,
  ].filter(Boolean).join(" ");
}

search.addEventListener("input", find);
search.addEventListener("keydown", async (event) => {
  if (listbox.press(event.key)) event.preventDefault();
  if (event.key !== "Enter") return;
  event.preventDefault();
  // Enter takes the best match for all that was typed, however fast.
  await latest;
  if (listbox.chosen) dialog.close(listbox.chosen.text);
});

// Resolves with the link's text, or "". `row` is the text that stands beside the number.
export function chooseLink(editor, path, label, row = {}) {
  asking = { url: editor.urls.figures, shown: editor.shown, query: { key: editor.key, path, row: new URLSearchParams(row) } };
  document.getElementById("link-heading").textContent = `Link ${label}`;
  search.value = note.textContent = "";
  listbox.show([]);
  find();
  return ask(dialog);
}
