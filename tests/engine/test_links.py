"""A link converts, as a visible step, or is refused, or raises a doubt."""

from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.doubts import doubts
from tests.every_kind.examples import KIND_NAMES, example_of
from tests.hedging.samples import CONTRACTS, IMPORTED, history_files, imported_files, linked_pair
from tests.pricing.samples import component, link, price, proposal, years
from tests.support import edition_of, figures, opened, published, stored
from tests.toy import quote
from workings import Refusal
from workings.conversion import factor


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("$/MWh", "c/kWh", "0.1"),
        ("c/kWh", "$/MWh", "10"),
        ("$/kWh", "$/MWh", "1000"),
        ("GWh", "kWh", "1000000"),
        ("$/kVA/month", "c/MVA/month", "100000"),
        ("$", "$/year", "1"),
        ("$/kWh", "c/kWh consumed", "100"),
        ("$/day", "$/customer/day", "1"),
        ("$/kW/month", "$/kW-mth", "1"),
        ("$/customer/year", "$/year", "1"),
        ("GWh", "kWh peak", "1000000"),
        ("$", "$/job", "1"),
        ("$/job", "$", None),
        ("$/customer", "$/lamp", None),
        ("$", "c/kWh peak", None),
        ("$", "c/kVArh", None),
        ("$/MWh", "$/day", None),
        ("$/MWh", "$", None),
        ("MW", "MWh", None),
        ("$/GJ", "$/MWh", None),
        ("$/day", "$/month", None),
        ("%", "$", None),
    ],
)
def test_factors(source, target, expected):
    assert factor(source, target) == (expected and Decimal(expected))


def bill(unit):
    energy = {
        "classes": [
            {"settlement_class": "Res", "wec": "135", "prudential": "3", "loss_factor": "1.06"}
        ],
        "certificates": [{"scheme": "LRET", "year": "2027", "price": "10", "percentage": "0.17"}],
        "fees": [{"fee": "NEM", "amount": "0.9"}],
        "ancillary": "0.5",
    }
    row = {
        "tariff_class": "Res",
        "tariff": "Flat",
        "charge": "Energy",
        "unit": unit,
        "previous_price": "10",
    }
    listed = {
        "year": "2027-28",
        "distribution": [row | {"price": "10"}],
        "transmission": [row | {"price": link("energy", "tec/Res")}],
        "customers": [
            {"customer": "Home", "tariff": "Flat", "charge": "Energy", "quantity": "4600"}
        ],
    }
    return opened(
        [component("energy", "energy-cost", energy), component("list", "price-list", listed)]
    )


def test_dollars_a_megawatt_hour_become_cents_a_kilowatt_hour_in_a_step_of_their_own():
    record = bill("c/kWh").calculate()["list"].record
    assert "$1,148.02" in [record.figure(name).show() for name in record.figures]
    linked, step = (record.nodes[f"{kind}/transmission/0/price"] for kind in ("input", "converted"))
    assert Decimal(step.value) * 10 == Decimal(linked.value)
    assert "from $/MWh to c/kWh" in step.note


def test_an_energy_price_is_refused_as_a_daily_charge():
    with pytest.raises(Refusal, match=r"list/transmission/0/price: This is in \$/day"):
        bill("$/day").calculate()


def real_into_nominal(**cap):
    amounts = years(*[{"unsmoothed": "1000"}] * 2, first="2027-28")
    smoothing = {"discount_rate": "0.035", "basis": "real", "base_year": "2024", "years": amounts}
    inputs = {
        "first_year_revenue": link("real", "first_year_revenue"),
        "years": [{"year": "2027-28"}],
    }
    return edition_of(
        opened(
            [
                component("real", "revenue-smoothing", smoothing),
                component("cap", "revenue-cap", inputs | cap),
            ]
        )
    )


def test_real_dollars_taken_as_nominal_are_a_doubt():
    ((name, message),) = doubts(real_into_nominal())
    assert name == "dollars/cap/first_year_revenue"
    assert "2024" in message


def test_real_dollars_are_indexed_where_the_cpi_allows():
    indexes = {"2023-12": "100", "2024-12": "103", "2025-12": "105", "2026-12": "110"}
    edition = real_into_nominal(cpi=[{"quarter": q, "index": i} for q, i in indexes.items()])
    assert doubts(edition) == []
    assert (
        round(Decimal(edition.component("cap").record.figure("allowed_revenue").value), 8) == 1100
    )


def test_a_true_up_from_the_period_before_reaches_the_side_constraint():
    ended = years({"wacc": "0.06", "actual_revenue": "950"}, first="2023-24")
    second = {"cpi_change": "0.03", "carried_true_up": link("old", "carried_true_up/2025-26")}
    shared = {"first_year_revenue": "1000", "threshold": "0"}
    cap = shared | {"decision_year": "2025-26", "years": years({}, second, first="2024-25")}
    links = {
        name: link("cap", name)
        for name in ("allowed_revenue", "cpi_change", "x", "s", "pass_through")
    }
    prices = proposal(
        price("Res", "0.1", "0.108456", 10_000), unders_overs=link("cap", "true_up"), **links
    )
    components = [
        component("old", "revenue-cap", shared | {"years": ended}),
        component("cap", "revenue-cap", cap),
        component("prices", "tariff-proposal", prices),
    ]
    result = opened(components).calculate()["prices"]
    assert round(figures(result)["limit"], 6) == Decimal("1.105167")
    assert result.record.check_values()["side_constraint/Res"]


def test_a_figure_of_another_region_is_refused():
    market, cost = linked_pair()
    other = {"key": "south", "kind": "wholesale-cost", "inputs": IMPORTED | {"region": "SA1"}}
    cost["inputs"]["contracts"] = [CONTRACTS[0] | {"base": link("south", "wec")}, *CONTRACTS[1:]]
    with pytest.raises(Refusal, match="is for South Australia, and this is for Queensland"):
        opened([market, other, cost], history_files() | imported_files()).calculate()


def test_a_consumer_asks_for_a_type_of_output_and_not_for_a_kind(toy, monkeypatch):
    monkeypatch.setitem(KINDS, "own-model", replace(KINDS["market-simulation"], name="own-model"))
    market, cost = linked_pair()
    costs = [
        opened([market | {"kind": kind}, cost], history_files()).calculate()["cost"]
        for kind in (market["kind"], "own-model")
    ]
    assert figures(costs[0]) == figures(costs[1])
    with pytest.raises(Refusal, match="price simulations"):
        opened([quote("market"), cost]).calculate()


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_kind_cites_formulas_that_it_has(kind):
    record = example_of(kind)[1].record
    assert [node.citation for node in record.nodes.values() if node.citation]


def test_the_workings_show_the_citation(analyst, client):
    cap = component("cap", "revenue-cap", {"first_year_revenue": "1", "years": years({})})
    version = published(stored(analyst, [cap]))
    for route in ("workings", "api-workings"):
        assert (
            "April 2018, section 2.1"
            in client.get(version.url(route, "cap"), {"of": "figure/tar/2019-20"}).text
        )


def changed_file(source, more):
    components = [c.model_dump(include={"key", "kind", "inputs"}) for c in source.file.components]
    return opened([*components, *more])


def test_a_price_cap_keeps_the_unit_of_what_is_linked_into_it():
    service = {"service": "Energy", "year": "2027-28", "cap": link("energy", "tec/Res")}
    row = price("Res", 1, 1, unit="c/kWh") | {"proposed_price": link("caps", "cap/Energy/2027-28")}
    more = [
        component("caps", "price-cap", {"prices": [service]}),
        component("prices", "tariff-proposal", proposal(row)),
    ]
    results = changed_file(bill("c/kWh"), more).calculate()
    assert figures(results["prices"])["revenue"] == figures(results["energy"])["tec/Res"]

    service["price"] = link("list", "total/Res/Flat/Energy")
    with pytest.raises(Refusal, match=r"linked to amounts in \$/MWh and in \$/kWh"):
        changed_file(bill("c/kWh"), more).calculate()


def test_real_dollars_stay_real_through_a_component_that_states_none():
    real = years(*[{"unsmoothed": "1000"}] * 2, first="2027-28")
    again = [row | {"unsmoothed": link("real", f"smoothed/{row['year']}")} for row in real]
    cap = {
        "first_year_revenue": link("again", "first_year_revenue"),
        "years": [{"year": "2029-30"}],
    }
    components = [
        component(
            "real", "revenue-smoothing", {"discount_rate": "0", "base_year": "2020", "years": real}
        ),
        component("again", "revenue-smoothing", {"discount_rate": "0", "years": again}),
        component("cap", "revenue-cap", cap),
    ]
    found = dict(doubts(edition_of(opened(components))))
    assert sorted(found) == ["dollars/cap/first_year_revenue", "year/cap/first_year_revenue"]


def traded(region):
    trade = {"date": "2021-01-04", "price": "40", "volume": "1"}
    trades = [
        trade | {"product": "lgc", "period": "2021"},
        trade | {"product": "base", "period": "2021-Q3"},
    ]
    return component(
        region.lower(),
        "contract-prices",
        {"cut_off": "2021-05-01", "region": region, "trades": trades},
    )


@pytest.mark.parametrize(
    ("figure", "refused"), [("price/lgc/2021", False), ("price/base/2021-Q3", True)]
)
def test_one_row_takes_one_region_and_a_certificate_is_national(figure, refused):
    energy = bill("c/kWh").file.components[0].inputs
    energy["classes"][0] |= {
        "wec": link("qld1", "price/base/2021-Q3"),
        "prudential": link("vic1", figure),
    }
    source = opened([traded("QLD1"), traded("VIC1"), component("energy", "energy-cost", energy)])
    with pytest.raises(Refusal, match="Victoria") if refused else nullcontext():
        assert source.calculate()["energy"].record.scope.region == "QLD1"


@pytest.mark.parametrize(("column", "doubted"), [("previous_price", False), ("price", True)])
def test_last_years_prices_are_no_doubt_if_they_are_only_previous_prices(column, doubted):
    row = {
        "tariff_class": "A",
        "tariff": "B",
        "charge": "C",
        "unit": "$/day",
        "previous_price": "1",
        "price": "1",
    }
    components = [
        component("old", "price-list", {"year": "2023-24", "distribution": [row]}),
        component(
            "new", "price-list", {"distribution": [row | {column: link("old", "total/A/B/C")}]}
        ),
    ]
    assert bool(doubts(edition_of(opened(components, year="2024-25")))) == doubted
