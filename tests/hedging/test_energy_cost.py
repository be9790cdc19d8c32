import json
from copy import deepcopy
from datetime import date, timedelta
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import kind_named
from hedging.examples import EXAMPLES
from tests.hedging.samples import MARKET
from tests.support import figures, refusals, run, shared

HOMES = {
    "settlement_class": "Homes",
    "wec": "60.005",
    "prudential": "1.5",
    "dlf": "1.05",
    "mlf": "1",
}
LRET = {"scheme": "LRET", "year": "2021", "price": "25.71", "percentage": "0.1854"}
INPUTS = {
    "classes": [HOMES],
    "certificates": [LRET],
    "fees": [{"fee": "NEM", "amount": "0.375"}],
    "ancillary": "0.41",
}
FROM_TARGET = LRET | {"percentage": None, "target_mwh": "32616792", "liable_mwh": "175900000"}


def cost(**inputs):
    return figures(run("energy-cost", INPUTS | inputs))


def weeks(count):
    """The latest week first. It costs $1, the one before $2, and so on."""
    latest = date(2021, 4, 25)
    return [
        {"week": latest - timedelta(7 * n), "cost": n + 1, "energy_mwh": 50} for n in range(count)
    ]


def published(key):
    components = json.loads(shared("cases/qld-energy-costs-2021-22.json").read_text())["components"]
    return next(component["inputs"] for component in components if component["key"] == key)


def test_parts_are_rounded_half_up_or_not_at_all():
    assert cost()["tec/Homes"] == Decimal("70.42")  # (60.01 + 4.77 + 0.38 + 0.41 + 1.5) × 1.05
    assert cost(rounding="none")["tec/Homes"] == Decimal("67.056634") * Decimal("1.05")


def test_a_percentage_comes_from_the_target():
    assert round(cost(certificates=[FROM_TARGET])["percentage/LRET/2021"], 4) == Decimal("0.1854")


def test_ancillary_services_come_from_the_latest_52_weeks():
    assert cost(ancillary=None, ancillary_weeks=weeks(60))["ancillary"] == Decimal("0.53")


def test_the_rert_comes_from_dollars_and_energy():
    assert cost(rert_cost="3000000", rert_energy_mwh="50000000")["other/Homes"] == Decimal("2.35")


def test_an_mlf_comes_from_connection_points_weighted_by_energy():
    points = [
        {"network": network, "point": point, "mlf": mlf, "energy_mwh": energy}
        for network, point, mlf, energy in [
            ("N", "a", "1.02", 3),
            ("N", "b", "0.98", 1),
            ("S", "a", "0.5", 9),
        ]
    ]
    found = cost(connection_points=points, classes=[HOMES | {"mlf": None, "network": "N"}])
    assert found["loss_factor/Homes"] == Decimal("1.01") * Decimal("1.05")


def test_last_years_tables_are_those_published():
    result = run(
        "energy-cost",
        INPUTS
        | {
            "classes": [HOMES | {"wec": "67.76"}],
            "fees": [{"fee": "NEM", "amount": "0.49", "previous": "0.709"}],
            "previous_classes": [
                {"settlement_class": "Homes", "wec": "80.90", "prudential": "1.75"}
            ],
            "previous_schemes": [
                {"scheme": "LRET", "cost": "4.99"},
                {"scheme": "SRES", "cost": "9.31"},
            ],
            "previous_ancillary": "1.53",
            "previous_rert": "0",
        },
    )
    shown = {
        table.title: list(map(result.record.text, table.rows[-1])) for table in result.record.tables
    }
    assert shown["Wholesale energy cost against last year"][-1] == "−16.24%"
    assert shown["Renewable energy schemes"][1] == "$14.30/MWh"
    assert shown["Other costs by class"][3] == "$3.99/MWh"


def test_the_wec_is_charted_beside_past_determinations():
    def drawn(**inputs):
        (homes,) = run("energy-cost", INPUTS | inputs).record.charts[1].series
        return dict(zip(homes.x, homes.y, strict=True))

    last = {"settlement_class": "Homes", "wec": "80.90"}
    assert drawn(previous_classes=[last]) == {"Last year": 80.9, "This year": 60.01}
    past = [last | {"year": "2020/21"}, last | {"year": "2019-20", "wec": "90"}]
    expected = [("2019-20", 90), ("2020-21", 80.9), ("This year", 60.01)]
    assert list(drawn(previous_classes=[last], past_wecs=past).items()) == expected


@pytest.mark.parametrize(
    ("inputs", "warnings"),
    [
        ({"classes": [HOMES | {"loss_factor": "1.051"}]}, []),
        ({"classes": [HOMES | {"loss_factor": "1.5"}]}, ["its DLF × MLF is 1.050."]),
        (
            {"certificates": [LRET, LRET | {"year": "2022"}, LRET | {"scheme": "SRES"}]},
            ["LRET, 2021 and 2022; SRES, 2021."],
        ),
    ],
)
def test_inputs_that_disagree_are_warned_of(inputs, warnings):
    found = run("energy-cost", INPUTS | inputs).record.warnings
    assert all(text.endswith(end) for text, end in zip(found, warnings, strict=True))


def test_the_stated_prudential_formula_gives_less_than_was_published():
    found = figures(run("prudential-cost", published("energex-prudential") | {"formula": "stated"}))
    assert round(found["aemo_cost"], 2) == Decimal("0.38")


def test_swapped_prudential_rates_are_refused():
    inputs = published("energex-prudential") | {"funding_rate": "0.001", "cash_rate": "0.0645"}
    assert "swapped" in refusals("prudential-cost", inputs)["cash_rate"]


def test_the_example_links_trades_through_to_the_total():
    example = EXAMPLES[0].files()[-1]
    components = {component.key: component for component in example.file.components}
    components["market"].inputs |= {"demand_sets": 4, "outage_sets": 2}
    before = example.calculate()
    components["prices"].inputs["cut_off"] = "2020-06-01"
    after = example.calculate()
    for key, name in [
        ("households", "wec"),
        ("prudential", "total"),
        ("total", "tec/Controlled load"),
    ]:
        assert figures(after[key])[name] > figures(before[key])[name]


def test_rolling_forward_moves_dates_and_clears_what_belongs_to_one_year():
    def rolled(kind, raw):
        return kind_named(kind).roll_forward(deepcopy(raw))

    market = rolled("market-simulation", MARKET | {"history_to": "29/2/2020", "energy_gwh": "1"})
    assert (market["year"], market["history_to"]) == ("2022-23", "2021-02-28")
    assert market["contracts"][0] == {"quarter": "2022-Q3"} and "energy_gwh" not in market
    assert rolled("contract-prices", {"cut_off": "2021-05-01", "previous": []}) == {
        "cut_off": "2022-05-01"
    }
    assert rolled("wholesale-cost", {"cap_fraction": "1", "backtest_year": "2020"}) == {
        "cap_fraction": "1"
    }
    later = LRET | {"year": "2022", "price": "20"}
    link = {"wec": {"from": "cost", "figure": "wec"}}
    classes = [HOMES | link | {"previous": "90"}]
    assert rolled("energy-cost", INPUTS | {"certificates": [LRET, later], "classes": classes}) == {
        "certificates": [later, {"scheme": "LRET", "year": "2023"}],
        "classes": [{"settlement_class": "Homes"} | link],
        "fees": [{"fee": "NEM"}],
    }
    product = {"product": "base", "hours": "2190"}
    raw = {"gst": "0.1", "seasons": {"dataset": "old"}, "products": [product | {"price": "46"}]}
    assert rolled("prudential-cost", raw) == {"gst": "0.1", "products": [product]}


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"ancillary": None}, "ancillary", "Give either"),
        ({"ancillary_weeks": weeks(52)}, "ancillary", "Give either"),
        ({"ancillary": None, "ancillary_weeks": weeks(51)}, "ancillary_weeks", "not 51"),
        (
            {"ancillary": None, "ancillary_weeks": weeks(120)[::2][11:]},
            "ancillary_weeks",
            "22 Nov 2020 is not the week after 8 Nov 2020",
        ),
        ({"rert_cost": "5"}, "rert", "both the RERT cost and its energy"),
        (
            {"certificates": [LRET | {"percentage": None}]},
            "certificates/0/percentage",
            "Give either",
        ),
        (
            {"certificates": [FROM_TARGET | {"liable_mwh": "175900"}]},
            "certificates/0/target_mwh",
            "units",
        ),
        (
            {"certificates": [LRET, LRET | {"scheme": "lret", "year": "2022"}]},
            "certificates/1/scheme",
            "“LRET”",
        ),
        ({"classes": [HOMES | {"mlf": None}]}, "classes/0/mlf", "is needed"),
        ({"classes": [HOMES | {"dlf": "105"}]}, "classes/0/dlf", "less than 2"),
        (
            {"classes": [HOMES | {"mlf": None, "network": "N"}]},
            "classes/0/network",
            "connection points",
        ),
        (
            {"previous_classes": [{"settlement_class": "Home", "wec": "1"}]},
            "previous_classes/0/settlement_class",
            "Did you mean “Homes”",
        ),
    ],
)
def test_faulty_inputs_are_refused_at_their_field(inputs, path, words):
    assert words in refusals("energy-cost", INPUTS | inputs)[path]


def test_fees_for_each_connection_are_kept_apart_or_spread():
    fees = [*INPUTS["fees"], {"fee": "Retail market", "per_connection": "0.07"}]
    apart, spread = cost(fees=fees), cost(fees=fees, connection_mwh="5")
    assert (apart["connection_fees"], apart["tec/Homes"]) == (Decimal("3.65"), cost()["tec/Homes"])
    assert spread["fees"] == Decimal("1.11") and "connection_fees" not in spread


def test_schemes_and_ancillary_costs_may_differ_by_class():
    south = HOMES | {"settlement_class": "South"}
    inputs = {
        "classes": [HOMES | {"schemes": ["LRET"]}, south],
        "certificates": [LRET, LRET | {"scheme": "VEU", "price": "100", "percentage": "0.1"}],
        "class_ancillary": [{"settlement_class": "South", "amount": "1.41"}],
    }
    found = cost(**inputs)
    assert found["tec/Homes"] == cost()["tec/Homes"]
    assert found["tec/South"] - found["tec/Homes"] == Decimal("11.55")
    rolled = kind_named("energy-cost").roll_forward(deepcopy(INPUTS | inputs))
    assert rolled["class_ancillary"] == [{"settlement_class": "South"}]
    misspelt = INPUTS | {"classes": [HOMES | {"schemes": ["LERT"]}]}
    assert "Did you mean “LRET”" in refusals("energy-cost", misspelt)["classes/0/schemes"]
