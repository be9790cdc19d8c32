// Sends a form to the server as it is typed, one request at a time, and warns before it is left.

import { Unanswered } from "./server.js";

// Keys that come faster than this are sent together.
const PAUSE_MS = 30;

export class Keeper {
  // `send(typed)` resolves with whether the form differs from what is saved.
  constructor(form, send, unsaved) {
    Object.assign(this, { form, send, unsaved, typed: false, waiting: false, busy: false, leaving: false, took: 0 });
    this.state = document.getElementById("draft-state");
    form.addEventListener("input", () => this.changed());
    form.addEventListener("submit", (event) => (this.leaving = !event.defaultPrevented));
    addEventListener("pageshow", () => (this.leaving = false));
    addEventListener("beforeunload", (event) => {
      const discarding = document.activeElement?.name === "discard-draft";
      if (this.unsaved && !this.leaving && !discarding) event.preventDefault();
    });
  }

  changed() {
    this.typed = this.unsaved = true;
    this.leaving = false;
    this.refresh();
  }

  refresh() {
    this.waiting = true;
    this.form.dataset.pending = "";
    clearTimeout(this.timer);
    // A slow calculation waits for a longer pause.
    if (!this.busy) this.timer = setTimeout(() => this.#run(), Math.min(PAUSE_MS + this.took / 4, 600));
  }

  async #run() {
    if (this.leaving) return;
    const started = performance.now();
    [this.busy, this.waiting] = [true, false];
    try {
      const changed = await this.send(this.typed);
      if (this.typed && !this.waiting) this.unsaved = changed || this.#hasFiles();
      this.#say(this.unsaved ? "Not saved yet. A draft is kept for you." : "", false);
    } catch (error) {
      if (!(error instanceof Unanswered)) throw error;
      this.#say(error.message, true);
    } finally {
      [this.busy, this.took] = [false, performance.now() - started];
      if (this.waiting) this.refresh();
      else delete this.form.dataset.pending;
    }
  }

  #hasFiles() {
    return [...this.form.querySelectorAll("[type=file]")].some((input) => input.files.length);
  }

  #say(text, isFault) {
    this.state.textContent = text;
    this.state.className = isFault ? "error" : "help";
    this.form.classList.toggle("unanswered", isFault);
    if (isFault) this.state.setAttribute("role", "alert");
    else this.state.removeAttribute("role");
  }
}
