// Sources and confidential marks: what applies to an input, and the dialog that changes it.

import { ask } from "./page.js";

const part = (name) => document.getElementById(`mark-${name}`);

// A look-up by path. A mark or a source on a row or a table holds for its cells.
export function marksByPath({ confidential, sources }) {
  const secret = new Set(confidential);
  if (!secret.size && !Object.keys(sources).length) return () => undefined;
  return (path) => {
    const steps = path.split("/");
    const places = steps.map((_, index) => steps.slice(0, index + 1).join("/"));
    const marked = places.find((place) => secret.has(place));
    const cited = places.findLast((place) => Object.hasOwn(sources, place));
    const source = cited && sources[cited];
    const whole = marked && marked !== path ? (marked.includes("/") ? "row" : "table") : "";
    return marked || source ? { confidential: Boolean(marked), whole, source, ownSource: cited?.includes("/") } : undefined;
  };
}

export function describeSource(source) {
  return source ? `Source${source.outdated ? " of an earlier value" : ""}: ${source.text || source.link}` : "";
}

export function describeMark(mark) {
  return [mark?.confidential && "Confidential.", describeSource(mark?.source)].filter(Boolean).join(" ");
}

// `marks` are those of the inputs now. Resolves with only what was changed, or null.
export async function chooseMark(label, marks) {
  const shared = (read) => (marks.every((mark) => read(mark) === read(marks[0])) ? read(marks[0]) : "");
  const [text, link] = [shared((mark) => mark?.source?.text ?? ""), shared((mark) => mark?.source?.link ?? "")];
  const secret = marks.filter((mark) => mark?.confidential).length;
  const whole = marks.every((mark) => mark?.whole) && marks[0].whole;
  part("heading").textContent = `Source and mark of ${label}`;
  [part("text").value, part("link").value, part("applies").checked] = [text, link, false];
  part("outdated").hidden = !marks.some((mark) => mark?.source?.outdated) || !(text || link);
  Object.assign(part("confidential"), { checked: secret === marks.length, indeterminate: secret > 0 && secret < marks.length, disabled: Boolean(whole) });
  part("note").textContent = whole
    ? `The whole ${whole} is confidential. Change that under Sources and confidentiality.`
    : "The value, and every figure that rests on it, is withheld from the public.";
  if ((await ask(part("dialog"))) !== "set") return null;
  const changed = {};
  const source = { text: part("text").value.trim(), link: part("link").value.trim() };
  if (source.text !== text || source.link !== link || part("applies").checked) changed.source = source;
  const { checked, indeterminate } = part("confidential");
  if (!indeterminate && secret !== (checked ? marks.length : 0)) changed.confidential = checked;
  return Object.keys(changed).length ? changed : null;
}
