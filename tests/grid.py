"""Working the editor's grids in a browser."""

from playwright.sync_api import expect


def grid(page, table):
    return page.get_by_role("grid", name=table, exact=True)


def cell(page, table, row, heading):
    """A cell, by its row counted from 1 and the start of its column's heading."""
    body = grid(page, table)
    headings = body.locator("..").get_by_role("columnheader").all_text_contents()[1:]
    column = next(n for n, text in enumerate(headings) if text.startswith(heading))
    return body.locator(f'[data-row="{row - 1}"] [data-column="{column}"]')


def settled(page):
    """Wait until the answer is for everything that has been typed."""
    expect(page.locator("#live")).not_to_be_empty()
    expect(page.locator("#editor[data-pending], .sheet[aria-busy]")).to_have_count(0)


def type_in(page, table, row, heading, text):
    expect(grid(page, table)).to_be_visible()
    cell(page, table, row, heading).click()
    page.keyboard.press("F2")
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)
    page.keyboard.press("Enter")
    settled(page)


def press_paste(page, block):
    """Put text on the clipboard as Excel does, and press Ctrl+V."""
    page.evaluate("text => navigator.clipboard.writeText(text)", block.replace("\n", "\r\n"))
    page.keyboard.press("Control+v")
    settled(page)


def paste(page, table, block):
    """Paste at a table's first cell."""
    grid(page, table).focus()
    page.keyboard.press("Control+Home")
    press_paste(page, block)


def more_inputs(page):
    """Unfold the inputs that are seldom needed, if this form has any."""
    for summary in page.locator(".more-inputs:not([open]) > summary").all():
        summary.click()
