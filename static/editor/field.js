// One input of the form: its link, source and mark, and what the server says of it.

import { chooseLink } from "./links.js";
import { chooseMark, describeSource } from "./marks.js";
import { element, setAttributes, withSeparators } from "./page.js";

export class Field {
  constructor(editor, root) {
    Object.assign(this, { editor, root, name: root.dataset.input, label: root.dataset.label });
    this.entry = root.querySelector(".entry");
    this.notes = root.querySelector(".notes");
    this.box = root.matches(".grid") ? null : this.entry.querySelector("input, select");
    this.pending = root.querySelector(`[name="${this.name}.mark"]`);
    this.tools = element("span", { className: "field-tools" });
    (this.box ?? this.entry.firstElementChild)?.after(this.tools);
    if (!this.tools.parentElement) this.entry.append(this.tools);
    if (this.box?.matches("input.number")) this.#takeNumbers();
    this.#tool(this.box ? "Source" : "Source or mark of the whole table", () => this.#mark());
    this.box?.addEventListener("keydown", (event) => {
      if (event.key === "F2" && event.shiftKey) this.#mark();
    });
  }

  #tool(words, act) {
    const button = element("button", { type: "button", className: "quiet-button" }, words, element("span", { className: "unseen" }, `: ${this.label}`));
    // A box has keys for these, so Tab goes straight on to the next input.
    if (this.box) button.tabIndex = -1;
    button.addEventListener("click", act);
    this.tools.append(button);
  }

  #takeNumbers() {
    const { box } = this;
    const tidy = () => {
      box.value = withSeparators(box.value);
      this.root.classList.toggle("linked", box.value.startsWith("="));
    };
    setAttributes(box, { list: null, "aria-keyshortcuts": "Control+K Shift+F2" });
    tidy();
    box.addEventListener("change", tidy);
    box.addEventListener("keydown", (event) => {
      const replacing = event.key === "=" && box.selectionEnd - box.selectionStart === box.value.length;
      if (replacing || (event.key === "k" && (event.ctrlKey || event.metaKey))) {
        event.preventDefault();
        this.#link();
      }
    });
    this.#tool("Link", () => this.#link());
  }

  async #link() {
    const text = await chooseLink(this.editor, this.name, this.label);
    if (text) {
      this.box.value = text;
      this.box.dispatchEvent(new Event("change"));
      this.editor.keeper.changed();
    }
    this.box.focus();
  }

  async #mark() {
    const changed = await chooseMark(this.label, [this.mark]);
    if (!changed) return;
    this.pending.value = JSON.stringify({ ...JSON.parse(this.pending.value || "{}"), ...changed });
    this.editor.keeper.changed();
  }

  annotate(answer, markAt) {
    const { name } = this;
    this.mark = markAt ? markAt(name) : this.mark;
    // A blank is not a fault while someone is still filling the form in.
    const error = answer.needed.includes(name) && !this.editor.refused ? "" : answer.errors[name];
    const say = (className, text) => (text ? [element("p", { className }, text)] : []);
    const secret = this.mark?.confidential ? [element("span", { className: "tag confidential" }, "Confidential"), " "] : [];
    const cited = describeSource(this.mark?.source);
    this.notes.replaceChildren(
      ...say("error", error),
      ...say("caution", answer.cautions[name]),
      ...say("linked-value", answer.links[name] && `Linked: ${answer.links[name]}`),
      ...(this.mark ? [element("p", { className: `cited ${this.mark.source?.outdated ? "caution" : "help"}`, title: cited }, ...secret, cited)] : []),
    );
    this.root.classList.toggle("invalid", Boolean(error));
    if (this.box) setAttributes(this.box, { "aria-invalid": Boolean(error) && "true" });
  }
}
