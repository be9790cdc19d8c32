// The server answers a repeat safely. But a browser drops the first answer of a double click, and
// with it the new session's cookie after signing in or changing a password.
const DOUBLE_CLICK_MS = 1000;
let lastSent = null;

addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
  const sent = { form: event.target, button: event.submitter, at: event.timeStamp };
  const same = lastSent?.form === sent.form && lastSent.button === sent.button;
  if (same && sent.at - lastSent.at < DOUBLE_CLICK_MS) event.preventDefault();
  else lastSent = sent;
});
addEventListener("pageshow", () => (lastSent = null));
