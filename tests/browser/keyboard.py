"""Using the site with no pointer."""

from tests.grid import settled

MOST_TABS = 120


def tab_to(page, target):
    """Press Tab until this has the focus. It fails if Tab never gets there."""
    handle = target.element_handle()
    page.keyboard.press("Escape")
    ahead = "to => to.compareDocumentPosition(document.activeElement) & 4 ? 'Shift+Tab' : 'Tab'"
    key = handle.evaluate(ahead)
    for _ in range(MOST_TABS):
        if handle.evaluate("to => to === document.activeElement"):
            return
        page.keyboard.press(key)
    raise AssertionError(f"Tab does not reach {target}")


def enter(page, label, text):
    tab_to(page, page.get_by_label(label).first)
    page.keyboard.type(text)


def activate(page, target):
    tab_to(page, target)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def keys(page, *pressed):
    for key in pressed:
        page.keyboard.press(key)


def save(page):
    settled(page)
    with page.expect_navigation():
        page.keyboard.press("Control+s")
