// Opens a number's workings in a sheet over the page. The address follows the trail, so it can be
// shared, and Back retraces it. Without this script, each step is a page of its own.
(() => {
  if (document.getElementById("workings")) return;
  const sheet = Object.assign(document.createElement("dialog"), { className: "sheet" });
  const bar = Object.assign(document.createElement("div"), { className: "actions" });
  const standing = document.createElement("span");
  const body = document.createElement("div");
  const pageTitle = document.title;
  let latest;

  function button(label, action) {
    const made = Object.assign(document.createElement("button"), { className: "secondary small", textContent: label });
    made.addEventListener("click", action);
    return made;
  }

  const depth = () => history.state?.workings ?? 0;
  const close = () => (depth() ? history.go(-depth()) : sheet.close());
  const copy = button("Copy link", async () => {
    await navigator.clipboard.writeText(location.href);
    copy.textContent = "Copied";
  });

  async function show(url, remember) {
    const request = (latest = fetch(url));
    const page = await request
      .then((answer) => (answer.ok ? answer.text() : ""))
      .catch(() => "")
      .then((text) => new DOMParser().parseFromString(text, "text/html"));
    if (request !== latest) return;
    const workings = page.getElementById("workings");
    if (!workings) return location.assign(url);
    if (remember) history.pushState({ workings: depth() + 1 }, "", url);
    document.title = page.title;
    // A number from last year, or from a draft, must not pass for this version's.
    standing.textContent = [".trail a", ".standing strong"].map((part) => page.querySelector(part)?.textContent).join(" · ");
    copy.textContent = "Copy link";
    body.replaceChildren(workings);
    if (!sheet.open) sheet.showModal();
    sheet.scrollTop = 0;
    workings.querySelector("h1").focus({ preventScroll: true });
  }

  sheet.setAttribute("aria-label", "Workings");
  bar.append(standing, ...(navigator.clipboard ? [copy] : []), button("Close", close));
  sheet.append(bar, body);
  document.body.append(sheet);

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    const plain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.button);
    if (link && plain && link.origin === location.origin && /\/components\/[^/]+\/workings\/\?/.test(link.getAttribute("href"))) {
      event.preventDefault();
      show(link.href, true);
    } else if (event.target === sheet && event.clientX < sheet.getBoundingClientRect().left) {
      close();
    }
  });
  sheet.addEventListener("cancel", (event) => {
    event.preventDefault();
    close();
  });
  addEventListener("popstate", () => {
    if (depth()) return show(location.href, false);
    latest = null;
    sheet.close();
    body.replaceChildren();
    document.title = pageTitle;
  });
})();
