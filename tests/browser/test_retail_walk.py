"""A retail determination from empty, through a draft, a final and two more years.

The wholesale and prudential costs are read from the page. The rest is worked here by hand.
"""

import re
from decimal import ROUND_HALF_UP, Decimal

import pytest
from playwright.sync_api import expect

from hedging.examples import invented_history, write_history
from marketdata.years import Year
from tests.browser.keyboard import save
from tests.browser.walking import (
    edit,
    follow,
    outline,
    press,
    publish,
    publish_draft_and_final,
    roll_forward,
)
from tests.grid import cell, more_inputs, paste, press_paste, type_in
from tests.live import look, visit

pytestmark = pytest.mark.browser
KWH = 4000


def rounded(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def headline(page, title):
    entry = outline(page).get_by_role("listitem").filter(has_text=re.compile(rf"^\s*{title}"))
    shown = entry.locator(".headline strong").inner_text()
    return Decimal(re.sub(r"[^\d.]", "", shown))


def paste_at(page, table, heading, block):
    cell(page, table, 1, heading).click()
    press_paste(page, block)


def enter_trades(page, year, base):
    """Three lots at $1 under the price and one at $3 over it, which average to it."""
    quarters = [f"{year.start}-Q3", f"{year.start}-Q4", *(f"{year.start + 1}-Q{n}" for n in "12")]
    trades = [("base", base - 1, 3), ("base", base + 3, 1), ("cap", 6, 1)]
    rows = [
        f"1/3/{year.start}\t{p}\t{q}\t{price}\t{lots}"
        for q in quarters
        for p, price, lots in trades
    ]
    paste(page, "Trades", "\n".join(["Date\tProduct\tPeriod\tPrice\tVolume", *rows]))
    expect(page.locator("#live")).to_contain_text(f"${base}.00/MWh")
    save(page)


def enter_costs(page, year, network):
    """What every year asks for afresh. Returns the typical bill, with GST."""
    edit(page, "Prudential cost")
    paste_at(page, "Seasons", "Expected price", "70\t1.5\t1.5\t2\n" * 3)
    save(page)
    expect(outline(page).locator("li.current")).to_have_count(4)

    edit(page, "Total energy cost")
    paste_at(page, "Settlement classes", "DLF", "1.05\t1")
    paste(page, "Certificates", f"LRET\t{year.start}\t$40\t20%")
    paste(page, "Market fees", "NEM\t0.5")
    page.get_by_label("Ancillary services ($/MWh)").first.fill("0.25")
    save(page)
    parts = headline(page, "Wholesale energy cost") + headline(page, "Prudential cost")
    energy = rounded((parts + 8 + Decimal("0.75")) * Decimal("1.05"), 2)
    assert headline(page, "Total energy cost") == energy

    edit(page, "Retail tariffs")
    type_in(page, "Tariffs", 1, "Margin", "5")
    type_in(page, "Usage costs", 1, "Network", str(network))
    paste_at(page, "Fixed costs", "Amount", "200\n50\n115")
    type_in(page, "Typical customers", 1, "Use", str(KWH))
    days = 366 if (year.start + 1) % 4 == 0 else 365
    if days == 366:
        expect(page.locator("#live")).to_contain_text("366")
        more_inputs(page)
        page.locator("[name=days]").fill("366")
    usage = rounded((network + energy / 10) / Decimal("0.95"), 4)
    supply = rounded(Decimal(365_00) / days / Decimal("0.95"), 4)
    bill = (days * supply + KWH * usage) / 100 * Decimal("1.1")
    expect(page.locator("#live")).to_contain_text(f"${rounded(bill, 2):,}")
    save(page)
    return bill


def set_up(page, folder):
    follow(page, "New determination")
    page.get_by_label("Title").fill("Retail prices 2021-22")
    page.get_by_label("Year being decided").fill("2021-22")
    page.get_by_label("Retail prices:").check()
    press(page, "Create")
    edit(page, "Contract prices")
    page.get_by_label("Cut-off").first.fill("1/5/2021")
    enter_trades(page, Year("2021-22"), 60)

    edit(page, "Market simulation")
    page.locator("[name=region]").select_option("Queensland")
    page.locator("[name='history.files']").set_input_files(
        folder / "generated-price-and-demand.csv"
    )
    page.get_by_label("Profile, row 1").fill("Households")
    page.get_by_label("Upload files for Load, row 1").set_input_files(folder / "generated-load.csv")
    page.locator("[name=five_minute_caps]").select_option("No")
    more_inputs(page)
    page.locator("[name=demand_sets]").fill("4")
    page.locator("[name=outage_sets]").fill("2")
    save(page)
    edit(page, "Wholesale energy cost")
    page.locator("[name=profile]").fill("Households")
    save(page)

    edit(page, "Prudential cost")
    for name, rate in {"guarantee_rate": "2.5", "funding_rate": "6", "cash_rate": "1"}.items():
        page.locator(f"[name={name}]").fill(rate)
    paste_at(page, "Futures margins", "Contract size", "2190\t8\t12,000\t1,500\n" * 2)
    # It cannot be saved half done, and waits as a draft.
    expect(page.locator("#draft-state")).to_contain_text("A draft is kept")
    page.once("dialog", lambda dialog: dialog.accept())


def test_retail_prices_for_three_years(chromium, site, tmp_path):
    write_history(tmp_path, invented_history("2020-01-01"))
    with visit(chromium, site, "analyst") as analyst, visit(chromium, site, "approver") as approver:
        set_up(analyst, tmp_path)
        bill = enter_costs(analyst, Year("2021-22"), network=10)
        publish_draft_and_final(analyst, approver)
        for year, base, network in (("2022-23", 80, 11), ("2023-24", 70, 12)):
            roll_forward(analyst)
            edit(analyst, "Contract prices")
            enter_trades(analyst, Year(year), base)
            last_years, bill = bill, enter_costs(analyst, Year(year), network)
            publish(analyst, approver, "final")
            expect(analyst.get_by_role("heading", level=1)).to_have_text(f"Retail prices {year}")
            typical = analyst.locator(".cards li").filter(has_text="Typical household")
            expect(typical).to_contain_text(f"${rounded(bill, 2):,}")
            expect(typical).to_contain_text(f"${rounded(abs(bill - last_years), 2)} (")
        look(analyst, "retail-third-year")
