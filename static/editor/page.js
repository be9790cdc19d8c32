// Small things that every part of the editor uses.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === false) target.removeAttribute(name);
    else target.setAttribute(name, value);
  }
}

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export const counted = (count, noun) => `${count.toLocaleString("en-AU")} ${noun}${count === 1 ? "" : "s"}`;

// Resolves with the value of the button that closed the dialog, or "" if it was dismissed.
export function ask(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

// Done on the text, since a JavaScript number would lose digits.
export function withSeparators(text) {
  const parts = /^(-?)([1-9]\d{3,})(\.\d*)?$/.exec(text);
  return parts ? parts[1] + parts[2].replace(/\B(?=(\d{3})+$)/g, ",") + (parts[3] ?? "") : text;
}
