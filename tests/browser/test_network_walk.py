"""A distribution determination from empty, through a draft, a final and two more years.

Every expected figure is worked here by hand, from round numbers.
"""

import pytest
from playwright.sync_api import expect

from tests.browser.keyboard import activate, enter, keys, save, tab_to, type_row
from tests.browser.walking import (
    edit,
    next_step,
    outline,
    press,
    publish,
    publish_draft_and_final,
    roll_forward,
)
from tests.grid import cell, grid, paste, press_paste, settled, type_in
from tests.live import look, visit

pytestmark = pytest.mark.browser

# They grow with inflation of 3%, so that X is nil.
COSTS = "Year\tUnsmoothed revenue ($m)\n2025/26\t1,000\n2026/27\t1,030\n2027/28\t1,060.9\n"
PRICES = """\
Homes\tFlat\tAccess\t$/day\t0.50\t0.50\t400,000,000
Homes\tFlat\tEnergy\tc/kWh\t9.8\t10\t8,000,000,000
"""
ACCOUNTS = {
    "Transmission account": ("Transmission prices", 160, "2"),
    "Jurisdictional scheme account": ("Jurisdictional scheme prices", 40, "0.5"),
}


def answer(page):
    return page.locator("#live")


def go_on(page, title):
    activate(page, next_step(page, f"Fill in {title}"))
    settled(page)
    # A keyboard reaches the form without passing every component.
    tab_to(page, page.get_by_role("link", name="Skip the outline"))
    page.keyboard.press("Enter")


def first_year_by_keyboard(page):
    activate(page, page.get_by_role("link", name="New determination"))
    enter(page, "Title", "Network prices 2025-26")
    enter(page, "Year being decided", "2025-26")
    page.keyboard.press("Tab")
    while not page.get_by_label("Distribution pricing:").is_checked():
        page.keyboard.press("ArrowDown")
    activate(page, page.get_by_role("button", name="Create"))
    look(page, "version-new")

    go_on(page, "Smoothed revenue")
    enter(page, "Discount rate", "6")
    enter(page, "Inflation", "3")
    tab_to(page, grid(page, "Years"))
    press_paste(page, COSTS)
    expect(answer(page)).to_contain_text("$1,000,000,000.00")
    save(page)

    go_on(page, "Revenue cap")
    expect(cell(page, "Years", 3, "Year")).to_have_text("2027-28")
    tab_to(page, grid(page, "Years"))
    keys(page, "ArrowRight", "ArrowRight")
    page.keyboard.type("6\n")
    keys(page, "ArrowUp", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d")
    enter(page, "Forecast CPI change", "2.5")
    expect(answer(page)).to_contain_text("$1,000,000,000.00")
    look(page, "editor-revenue-cap")
    save(page)

    go_on(page, "Distribution prices")
    tab_to(page, grid(page, "Prices"))
    press_paste(page, PRICES)
    expect(answer(page)).to_contain_text("$1,000,000,000.00")
    save(page)

    for account, (prices, millions, cents) in ACCOUNTS.items():
        go_on(page, account)
        tab_to(page, grid(page, "Years"))
        type_row(page, "2025-26", "6", f"{millions}000000")
        save(page)
        go_on(page, prices)
        tab_to(page, grid(page, "Prices"))
        type_row(page, "Homes", "Flat", "Energy", "c/kWh", cents, cents, "8000000000")
        expect(answer(page)).to_contain_text(f"${millions},000,000.00")
        save(page)

    # The price list asks for nothing. A second revenue is linked, by choosing it, and undone.
    activate(page, outline(page).get_by_role("link", name="Transmission prices"))
    activate(page, page.get_by_role("link", name="Edit inputs"))
    settled(page)
    tab_to(page, page.get_by_label("Allowed revenue").first)
    page.keyboard.type("=scheme required")
    expect(page.get_by_role("dialog").get_by_role("option").first).to_contain_text("$40,000,000.00")
    look(page, "editor-link")
    page.keyboard.press("Enter")
    expect(answer(page)).to_contain_text("−$120,000,000.00")
    keys(page, "Control+k")
    page.keyboard.type("transmission account required\n")
    expect(page.get_by_text("Linked: $160,000,000.00")).to_be_visible()
    save(page)


def later_year(page, row, quarters, revenues, allowed):
    """`row` is that of the year being decided, and `revenues` are those of the years before it."""
    edit(page, "Revenue cap")
    paste(page, "Consumer price index", quarters)
    for year, revenue in enumerate(revenues, 1):
        type_in(page, "Years", year, "Actual revenue", revenue)
    expect(answer(page)).to_contain_text(allowed)
    save(page)
    energy = f"{8000 - row}000000"
    for account, (prices, millions, cents) in ACCOUNTS.items():
        edit(page, account)
        years = [f"{2025 + n}-{26 + n}\t6\t{millions}000000" for n in range(row)]
        paste(page, "Years", f"\t{millions}000000\n".join(years))
        save(page)
        edit(page, prices)
        expect(answer(page)).to_contain_text("The quantity is still last year's")
        type_in(page, "Prices", 1, "Proposed price", f"{float(cents) - row / 1000:.3f}")
        type_in(page, "Prices", 1, "Quantity", energy)
        save(page)
    edit(page, "Distribution prices")
    look(page, "editor-rolled-proposal")
    type_in(page, "Prices", 1, "Quantity", f"{400 + row}000000")
    type_in(page, "Prices", 2, "Quantity", energy)
    page.get_by_role("button", name="Save and calculate").click()
    press(page, "Suggest compliant prices")
    press(page, "Make these changes")


def test_network_prices_for_three_years(chromium, site):
    with visit(chromium, site, "analyst") as analyst, visit(chromium, site, "approver") as approver:
        first_year_by_keyboard(analyst)
        publish_draft_and_final(analyst, approver)
        # 10 + 2 + 0.5 cents.
        expect(analyst.get_by_role("row", name="Energy").first).to_contain_text("12.5000")

        roll_forward(analyst)
        expect(outline(analyst)).to_contain_text("Needs Consumer price index")
        look(analyst, "version-rolled")
        # 1,000 × 1.03, and the 10 that is thought to be short with a year's interest at 6%.
        later_year(analyst, 2, "Dec-24\t100\nDec-25\t103", ["990000000"], "$1,040,600,000.00")
        publish(analyst, approver, "final")

        roll_forward(analyst)
        # 1,030 × 1.03, with 20 × 1.06² and 30 × 1.06 that were short.
        quarters = "Dec-24\t100\nDec-25\t103\nDec-26\t106.09"
        later_year(analyst, 3, quarters, ["980000000", "1000000000"], "$1,115,172,000.00")
        publish(analyst, approver, "final")
        expect(analyst.get_by_role("heading", level=1)).to_have_text("Network prices 2027-28")
        expect(analyst.get_by_text("Allowed revenue for 2027-28 is").first).to_contain_text(
            "$1,115,172,000.00"
        )
        look(analyst, "version-third-year")
