from decimal import Decimal

import pytest

from tests.pricing.samples import column, component, price, proposal, table
from tests.support import figures, opened, refusals, run

KIND = "price-list"


def part(previous, current, charge="Energy", unit="c/kWh", tariff_class="Residential"):
    names = {"tariff_class": tariff_class, "tariff": "Flat", "charge": charge, "unit": unit}
    return names | {"previous_price": previous, "price": current}


def use(charge, quantity, **cells):
    return {"customer": "Home", "tariff": "Flat", "charge": charge, "quantity": quantity} | cells


def price_list(**inputs):
    return {
        "year": "2020-21",
        "distribution": [part("0.8", "0.9", "Access", "$/day"), part(7, 8)],
        "transmission": [part(2, "1.5", "energy")],
        "schemes": [part(1, "0.5")],
    } | inputs


def test_the_parts_are_totalled_with_and_without_gst():
    rows = table(run(KIND, price_list()), "Network prices for 2020-21")
    assert [list(row.values())[2:] for row in rows] == [
        ["Access", "$/day", "0.9000", "", "", "0.9000", "0.9900", "0.8000"],
        ["Energy", "c/kWh", "8.0000", "1.5000", "0.5000", "10.0000", "11.0000", "10.0000"],
    ]


def test_an_indicative_list_says_so():
    record = run(KIND, price_list(indicative=True)).record
    assert record.tables[0].title == "Indicative network prices for 2020-21, in nominal terms"


def test_linked_prices_keep_every_digit():
    prices = component("prices", "tariff-proposal", proposal(price("A", 1, "1.012345")))
    listed = component("list", KIND, {"year": "2020-21", "distribution": {"from": "prices"}})
    row = table(opened([prices, listed]).calculate()["list"], "Network prices")[0]
    assert (row["Distribution"], row["Total"]) == ("1.012345", "1.012345")


def test_parts_in_different_units_are_not_added():
    refused = refusals(KIND, price_list(schemes=[part(1, 1, unit="$/kWh")]))
    assert "is in c/kWh" in refused["schemes/0/unit"]


def test_a_part_that_matches_no_distribution_price_is_listed_with_a_warning():
    result = run(KIND, price_list(schemes=[part(1, 2, "Enrgy")]))
    assert column(result, "Network prices", "Total") == ["0.9000", "9.5000", "2.0000"]
    assert "Residential, Flat, Enrgy" in result.record.warnings[0]


def test_a_bill_before_and_after():
    result = run(KIND, price_list(customers=[use("Access", 365), use("Energy", 4000)]))
    assert list(table(result, "Annual bills")[0].values()) == [
        "Home", "$692.00", "$728.50", "$36.50", "5.27%", "$761.20", "$801.35",
    ]  # fmt: skip
    assert not result.record.warnings


def test_a_proposal_has_bills_for_its_own_prices():
    inputs = proposal(price("A", 10, 11, unit="c/kWh"), customers=[use("Energy", 4000)])
    assert figures(run("tariff-proposal", inputs))["bill_change/Home"] == Decimal(40)


def test_a_bill_that_leaves_out_a_charge_is_warned_of():
    result = run(KIND, price_list(customers=[use("Energy", 4000)]))
    assert "The bill for Home leaves out Access" in result.record.warnings[0]


@pytest.mark.parametrize(
    ("row", "name", "words"),
    [
        (use("Energy", 1, tariff="Flatt"), "tariff", "Did you mean “Flat”?"),
        (use("Enrgy", 1), "charge", "Did you mean “Energy”?"),
        (use("Energy", 1), "tariff_class", "Say which"),
        (use("Energy", 1, tariff_class="Farm"), "tariff_class", "no such tariff"),
    ],
)
def test_a_customers_use_must_fit_one_price(row, name, words):
    prices = [part(1, 1), part(1, 2, tariff_class="Business")]
    inputs = price_list(distribution=prices, customers=[row])
    assert words in refusals(KIND, inputs)[f"customers/0/{name}"]


def test_the_class_settles_which_price_is_meant():
    prices = [part(1, 1), part(1, 2, tariff_class="Business")]
    inputs = price_list(
        distribution=prices, customers=[use("Energy", 100, tariff_class="Business")]
    )
    assert figures(run(KIND, inputs))["bill_after/Home"] == 2
