// A list of options under a box that keeps the focus.

import { element, setAttributes } from "./page.js";

export class Listbox {
  constructor(input, list, choose) {
    Object.assign(this, { input, list, options: [], at: -1 });
    list.addEventListener("mousedown", (event) => event.target !== list && event.preventDefault());
    list.addEventListener("click", (event) => {
      const option = event.target.closest("[role=option]");
      if (option) choose(this.options[[...list.children].indexOf(option)]);
    });
  }

  // Each option has `parts`, the texts that it shows.
  show(options, at = 0) {
    this.options = options;
    this.list.hidden = !options.length;
    this.list.replaceChildren(
      ...options.map((option, index) => {
        const item = element("li", { id: `${this.list.id}-${index}` }, ...option.parts.flatMap((part) => [element("span", {}, part), " "]));
        item.setAttribute("role", "option");
        return item;
      }),
    );
    this.input.setAttribute("aria-expanded", options.length > 0);
    this.#highlight(options.length ? at : -1);
  }

  get chosen() {
    return this.options[this.at];
  }

  // Whether the key moved in the list.
  press(key) {
    const down = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (!down || !this.options.length) return false;
    this.#highlight(Math.max(0, Math.min(this.at + down, this.options.length - 1)));
    return true;
  }

  #highlight(at) {
    this.at = at;
    const items = [...this.list.children];
    items.forEach((item, index) => item.setAttribute("aria-selected", index === at));
    setAttributes(this.input, { "aria-activedescendant": items[at]?.id ?? null });
    items[at]?.scrollIntoView({ block: "nearest" });
  }
}
