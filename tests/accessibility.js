// Runs axe, once it is loaded. Measuring contrast is most of its work, so of the texts that are
// styled alike, and lie in the same way on the same backgrounds, it measures only the first two.
async () => {
  const looks = new Map([[null, 0]]), known = new Map(), counts = new Map();
  const styled = ["color", "backgroundColor", "backgroundImage", "opacity", "fontSize", "fontWeight"];
  for (const element of document.querySelectorAll("html, body, body *")) {
    const style = getComputedStyle(element);
    const description = [
      looks.get(element.parentElement),
      element.tagName,
      element.getAttribute("class"),
      element.matches(":disabled, [aria-disabled=true]"),
      ...styled.map((name) => style[name]),
    ].join();
    if (!known.has(description)) known.set(description, known.size + 1);
    looks.set(element, known.get(description));

    // Axe gives no verdict on a single character, so one must not stand for the others.
    const hasText = element.matches("input, select, textarea")
      || [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && /\w.*\w/s.test(node.data));
    const isRead = hasText && element.checkVisibility({ visibilityProperty: true });
    const measured = counts.get(description) ?? 0;
    element.toggleAttribute("data-measure", measured < 2);
    if (isRead) counts.set(description, measured + 1);
  }
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-measure]" }] });
  return { violations: (await axe.run({ resultTypes: ["violations"] })).violations };
}
