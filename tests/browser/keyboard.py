"""Using the site with no pointer."""

from playwright.sync_api import expect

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
    expect(page.locator("#editor")).to_have_count(0)
    # The page loads again by itself when a worker has finished.
    expect(page.get_by_role("region", name="Calculations under way")).to_have_count(0)
    page.wait_for_load_state()


def type_row(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")
