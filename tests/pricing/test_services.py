"""Price caps and quoted services."""

from decimal import Decimal

import pytest

from tests.pricing.samples import CPI, column, component, revenue_cap, table, years
from tests.support import figures, opened, refusals, run

CHANGES = years({"cpi_change": "0.0255"}, {"cpi_change": "0.0255"}, first="2020-21")


def price_cap(*rows, **inputs):
    return {"years": CHANGES, "prices": years(*({"service": "Test"} | r for r in rows))} | inputs


@pytest.mark.parametrize(("rounding", "cap"), [("none", "10.5165025"), ("cent", "10.52")])
def test_each_cap_is_built_on_the_last(rounding, cap):
    found = figures(run("price-cap", price_cap({"cap": 10}, {}, {}, rounding=rounding)))
    assert found["cap/Test/2021-22"] == Decimal(cap)


@pytest.mark.parametrize(("price", "passes"), [("10.255", True), ("10.2551", False)])
def test_a_price_exactly_on_its_cap_passes(price, passes):
    record = run("price-cap", price_cap({"cap": 10}, {"price": price})).record
    assert record.check_values() == {"price_cap/Test/2020-21": passes}


def test_a_failure_says_by_how_much_and_what_would_pass():
    result = run("price-cap", price_cap({"cap": 10, "price": 9}, {"price": "10.26"}, {}))
    assert list(table(result, "Caps")[1].values())[5:] == ["Fail", "−$0.0050", "$10.2500", "13.88%"]
    assert column(result, "Caps", "Status") == ["Earlier year", "This decision", "Indicative"]
    assert result.record.sentences()[0].startswith("Of the prices tested, 1 is above its cap.")


def test_a_price_in_fractions_of_a_cent_has_its_highest_price_in_them_too():
    """The cap is 0.0575 × 1.0255 = 0.05896625, and 0.0589 is 2.435% above 0.0575."""
    result = run("price-cap", price_cap({"cap": "0.0575", "price": "0.0575"}, {"price": "0.0591"}))
    assert list(table(result, "Caps")[1].values())[7:] == ["$0.0589", "2.43%"]


def test_services_may_be_interleaved_and_start_in_different_years():
    inputs = price_cap({"cap": 10}, {"adjustment": 1, "x": "0.5"})
    inputs["prices"].insert(1, {"service": "New", "year": "2020-21", "cap": 5})
    found = figures(run("price-cap", inputs))
    assert (found["cap/Test/2020-21"], found["cap/New/2020-21"]) == (Decimal("6.1275"), 5)


def test_cpi_changes_can_come_from_a_revenue_cap():
    cap = component("cap", "revenue-cap", revenue_cap({}, {}, {}))
    fees = component("fees", "price-cap", price_cap({"cap": 100}, {}, {}, years={"from": "cap"}))
    assert figures(opened([cap, fees]).calculate()["fees"])["cap/Test/2021-22"] == Decimal("105.06")


@pytest.mark.parametrize(
    ("rows", "path", "words"),
    [
        ([{}, {}], "prices/0/cap", "needs its cap"),
        ([{"cap": 1}, {"cap": 2}], "prices/1/cap", "Only the first year"),
        ([{"cap": 1}, {}, {}, {}], "prices/3/year", "no CPI change for 2022-23"),
        ([{"cap": 1}, {"year": "2021-22"}], "prices/1/year", "2020-21 is missing"),
        ([{"cap": 1}, {"service": "TEST"}], "prices/1/service", "one spelling"),
    ],
)
def test_a_broken_chain_of_caps_is_refused(rows, path, words):
    assert words in refusals("price-cap", price_cap(*rows))[path]


def test_only_labour_escalates():
    inputs = {
        "escalation": years({"cpi_change": "0.1", "x": 0}, {"cpi_change": 0, "x": "-0.1"}),
        "labour": [{"role": "Crew", "rate": 50, "hours": 1}] * 2,
        "labour_on_cost": "1.5",
        "contractor": 7,
        "materials": 20,
        "materials_on_cost": "0.1",
    }
    assert figures(run("quoted-service", inputs)) == {
        "labour": Decimal("302.5"),
        "materials": 22,
        "price": Decimal("331.5"),
    }


def test_a_year_of_escalation_cannot_be_skipped():
    inputs = {
        "escalation": [{"year": year, "cpi_change": 0, "x": 0} for year in ("2019-20", "2021-22")],
        "labour": [{"role": "Crew", "rate": 50, "hours": 1}],
    }
    assert "2020-21 is missing" in refusals("quoted-service", inputs)["escalation/1/year"]


def test_a_price_cap_reads_the_cpi_as_a_revenue_cap_does():
    services = years({"service": "Test", "cap": 100, "price": 100}, *[{"service": "Test"}] * 3)
    inputs = {"prices": services, "cpi": CPI}
    assert "December quarter of 2021" in refusals("price-cap", inputs)["prices/3/year"]
    found = figures(run("price-cap", inputs | {"forecast_cpi": "0.1"}))
    assert [found[f"cap/Test/{row['year']}"] for row in services] == [
        100,
        102,
        Decimal("105.06"),
        Decimal("115.566"),
    ]


def test_a_quote_adds_every_part_and_is_held_to_its_cap():
    inputs = {
        "labour": [{"role": "Crew", "rate": 50, "hours": 2}],
        "contractor": 100, "contractor_escalation": "0.1", "contractor_on_cost": "0.2",
        "fleet": 40, "fleet_on_cost": "0.5", "other_costs": 8, "margin": "0.1", "tax": "0.2",
    }  # fmt: skip
    assert figures(run("quoted-service", inputs))["price"] == 396
    held = [figures(run("quoted-service", inputs | {"cap": cap}))["price"] for cap in (350, 400)]
    assert held == [350, 396]
