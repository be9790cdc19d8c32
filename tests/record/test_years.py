"""A version decides one year, and rolling forward moves it on."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest

from determinations import editing, publishing
from determinations.models import Determination, Version
from determinations.runs import scheduling
from marketdata.years import Year
from tests import ROOT
from tests.pricing.samples import component, link, price, proposal, years
from tests.record.editing import submit
from tests.reserves.fleets import small_system
from tests.support import all_text, changed, published, read_api, stored

VOLUME = {"volume_kwh": "1800000000"}
LATER = VOLUME | {"cpi_change": "0.024"}
# The second year, once its CPI is known.
SECOND = VOLUME | {"cpi_change": "0.031"}


def first_determination(**cap):
    """As `docs/first-determination.md` has it."""
    amounts = ({"unsmoothed": amount} for amount in ("9000000", "9600000", "9300000"))
    smoothing = {
        "discount_rate": "0.055",
        "inflation": "0.024",
        "years": years(*amounts, first="2025-26"),
    }
    inputs = {
        "first_year_revenue": link("smoothing", "first_year_revenue"),
        "x": link("smoothing", "x_factor"),
        "years": years(VOLUME, SECOND, LATER, first="2025-26"),
    }
    return [
        component("smoothing", "revenue-smoothing", smoothing),
        component("cap", "revenue-cap", inputs | cap),
    ]


def charge(client, version):
    return round(Decimal(read_api(client, version)["cap"]["figures"]["charge"]), 6)


def rolled(version, analyst):
    new = publishing.roll_forward(version, analyst)
    scheduling.calculate(new, "analyst")
    return new


def test_a_rolled_version_publishes_its_own_years_charge(analyst, client):
    first = published(
        stored(analyst, first_determination(), title="Charge 2025-26", year="2025-26")
    )
    second = published(rolled(first, analyst))
    assert (second.title, second.year) == ("Charge 2026-27", "2026-27")
    assert [charge(client, each) for each in (first, second)] == [
        Decimal("0.005161"),
        Decimal("0.005199"),
    ]
    for route in ("version", "report"):
        assert "0.005199" in all_text(client.get(second.url(route)).content)


def test_changing_the_year_puts_the_results_that_take_it_out_of_date(analyst, api):
    version = stored(analyst, first_determination(), year="2025-26")
    version.refresh_from_db()
    editing.save_details(version, analyst, {"year": "2026-27"}, version.revision)
    assert read_api(api, version)["cap"]["status"] == "stale"
    scheduling.calculate(version, "analyst")
    assert charge(api, version) == Decimal("0.005199")


def test_with_no_year_the_components_decide(analyst, api):
    version = stored(analyst, first_determination(decision_year="2026-27"))
    assert charge(api, version) == Decimal("0.005199")
    assert submit(api, version).status_code == 200


def test_every_headline_names_the_year(analyst, staff):
    prices = component("prices", "tariff-proposal", proposal(price("A", 1, 1)))
    version = stored(analyst, [*first_determination(), prices], year="2026-27")
    facts = (
        staff.get(version.url("review"))
        .text.partition("Year being decided")[2]
        .partition("</dl>")[0]
    )
    headlines = facts.split("<dd>")[2:]
    assert len(headlines) > 3
    assert all(re.search(r", 202[56]-2[67]: ", line) for line in headlines), headlines
    assert "Headroom, 2026-27" in facts


def test_a_component_for_another_year_blocks_review_until_it_is_settled(analyst, api):
    version = stored(analyst, first_determination(decision_year="2025-26"), year="2026-27")
    refused = submit(api, version)
    assert refused.status_code == 409
    assert refused.json()["doubts"] == {
        "year/cap": "Cap is for 2025-26, and this version decides 2026-27."
    }
    assert submit(api, version, "year/cap").status_code == 200


def test_a_price_list_is_not_passed_against_another_years_revenue(analyst, api):
    tested = proposal(price("A", 1, 1), allowed_revenue=link("cap", "allowed_revenue"))
    listed = {"year": "2027-28", "distribution": {"from": "prices"}}
    more = [component("prices", "tariff-proposal", tested), component("list", "price-list", listed)]
    version = stored(analyst, first_determination(decision_year="2026-27") + more)
    refused = submit(api, version)
    assert refused.status_code == 409
    assert (
        "for 2026-27, and this is for 2027-28" in refused.json()["doubts"]["year/list/distribution"]
    )


def test_rolling_takes_the_final_and_happens_once(version, analyst, api, staff):
    draft = published(version)
    final = publishing.start_next(draft, analyst, "final")
    changed(final, analyst, "quote", margin="0.25")
    final = published(final)
    first = api.post(draft.url("api-roll-forward"))
    assert first.json()["components"][0]["inputs"]["margin"] == "0.25"
    for old in (draft, final):
        again = api.post(old.url("api-roll-forward"))
        assert (again.status_code, again["Location"]) == (409, first["Location"])
        assert staff.post(old.url("roll-forward")).url == first.json()["page"]
    assert Determination.objects.count() == 2


@pytest.mark.parametrize("secret", [False, True])
def test_rolling_past_the_last_year_starts_the_next_period_with_its_balances(analyst, api, secret):
    rows = years(
        {"wacc": "0.06", "actual_revenue": "950"},
        {"wacc": "0.05", "cpi_change": "0"},
        first="2023-24",
    )
    cap = component(
        "cap", "revenue-cap", {"first_year_revenue": "1000", "threshold": "0", "years": rows}
    )
    cap |= {"confidential": ["years/0/actual_revenue"] if secret else []}
    last = published(stored(analyst, [cap], year="2024-25"))
    new = publishing.roll_forward(last, analyst)
    stored_cap = new.components.get()
    assert new.year == "2025-26"
    assert [row["year"] for row in stored_cap.inputs["years"]] == ["2025-26", "2026-27"]
    assert "first_year_revenue" not in stored_cap.inputs
    assert "version 1" in stored_cap.sources["years/0/carried_true_up"]["text"]
    assert ("years/0/carried_true_up" in stored_cap.confidential) == secret

    changed(new, analyst, "cap", first_year_revenue="2000", forecast_cpi="0.02")
    allowed = Decimal(
        read_api(api, Version.objects.get(pk=new.pk))["cap"]["figures"]["allowed_revenue"]
    )
    was = read_api(api, last)["cap"]["figures"]["carried_true_up/2025-26"]
    assert allowed == 2000 + Decimal(was)
    assert Decimal(was) > 50


def test_links_to_an_ended_period_become_their_published_values(analyst, api):
    cap = {"first_year_revenue": "1000", "years": years({}, {"cpi_change": "0.03"})}
    services = years({"service": "Test", "cap": "100"}, {"service": "Test"})
    escalation = [{"year": "2020-21", "cpi_change": link("cap", "cpi_change/2020-21"), "x": "0"}]
    labour = [{"role": "Fitter", "rate": "100", "hours": "1"}]
    components = [
        component("cap", "revenue-cap", cap),
        component("fees", "price-cap", {"years": {"from": "cap"}, "prices": services}),
        component("quote", "quoted-service", {"escalation": escalation, "labour": labour}),
    ]
    new = publishing.roll_forward(published(stored(analyst, components, year="2020-21")), analyst)
    for key, table, figure in (
        ("fees", "years", "cap/Test/2021-22"),
        ("quote", "escalation", "price"),
    ):
        carried, blank = new.components.get(key=key).inputs[table]
        changed(new, analyst, key, **{table: [carried, blank | {"cpi_change": "0.02"}]})
        assert Decimal(read_api(api, new)[key]["figures"][figure]) == Decimal("105.06")


@pytest.mark.parametrize(
    ("year", "title", "expected"),
    [
        ("2019-20", "Charges 2019–20", "Charges 2020–21"),
        ("2019-20", "Charges 2019/2020", "Charges 2020/2021"),
        ("2019-20", "From 1 July 2019", "From 1 July 2020"),
        (
            "2019-20",
            "2019-20 in the 2019-24 period, Act 2019",
            "2020-21 in the 2019-24 period, Act 2019",
        ),
        ("2019", "2019 prices for 2019-23", "2020 prices for 2019-23"),
    ],
)
def test_a_title_moves_on_with_its_year(year, title, expected):
    assert Year(year).advance_in(title) == expected


def test_last_years_margins_do_not_go_out_as_this_years(analyst, api):
    typed = json.loads((ROOT / "examples/margin-values.json").read_text())["components"][0]
    study = component("study", "margin-study", small_system(1, samples=1, commitment="relaxed"))
    new = rolled(published(stored(analyst, [typed, study], year="2015-16")), analyst)
    answer = api.get(new.url("api-version")).json()
    assert [problem["path"] for problem in answer["components"][0]["problems"]] == ["samples"]
    assert list(answer["doubts"]) == ["year/study"]


def test_staff_are_told_when_what_they_rolled_from_is_superseded(version, analyst, staff):
    draft = published(version)
    following = publishing.roll_forward(draft, analyst)
    pages = following.get_absolute_url(), following.url("review")
    assert not any("since been superseded" in staff.get(url).text for url in pages)
    published(publishing.start_next(draft, analyst, "final"))
    assert all("since been superseded" in staff.get(url).text for url in pages)


@pytest.mark.parametrize(
    ("day", "applies", "warned"),
    [
        (date(2022, 1, 1), "From 1 January 2022 to 30 June 2022", False),
        (date(2020, 7, 1), "From 1 July 2020 to 30 June 2022", True),
        (date(2022, 7, 1), "From 1 July 2022", True),
    ],
)
def test_the_review_says_when_prices_apply_and_warns_of_a_day_outside_the_year(
    version, analyst, staff, day, applies, warned
):
    editing.save_details(version, analyst, {"effective_from": day}, version.revision)
    page = staff.get(version.url("review")).text
    assert (f"<dd>{applies}</dd>" in page, "is outside 2021-22" in page) == (True, warned)
