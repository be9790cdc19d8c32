from decimal import Decimal

import pytest

from determinations.core.editions.public import public_edition
from tests.formulas.samples import ACCOUNT, formulas, values
from tests.support import edition_of, figures, opened, run
from workings import Refusal

MEASURED = values(
    fee=("5", "$"), price=("80", "$/MWh"), usage=("9", "c/kWh"), energy=("7", "MWh"),
    peak=("2", "MW"), time=("3", "hours"), weekly=("1", "$/week"), cpi=("2.5%", "%"),
    each=("4", "$/customer"), homes=("6", "connections"), bare="2", budget=("1", "$m"),
)  # fmt: skip


def warnings_of(text, unit=None):
    row = {"name": "x", "formula": text, "unit": unit}
    return run("formula", {"values": MEASURED, "formulas": [row]}).record.warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("fee + energy", "x adds unlike units: $ and MWh"),
        ("price - usage", "$/MWh and c/kWh"),
        ("SUM(fee, 1, budget)", "$ and $m"),
        ("fee + usage * energy", "$ and c/kWh × MWh"),
        ("fee + cpi", "$ and %"),
        ("fee + each", "$ and $/customer"),
        ("2 * fee * (1 + cpi)^2 + price", "$ and $/MWh"),
        ("MIN(peak, energy)", "mixes"),
        ("fee > weekly", "compares"),
    ],
)
def test_unlike_units_draw_a_warning(text, words):
    (warning,) = warnings_of(text)
    assert words in warning


@pytest.mark.parametrize(
    "text",
    [
        "fee + price * energy",
        "energy - peak * time",
        "energy - peak * 8760",
        "fee + weekly * 52",
        "price + usage * 10",
        "fee + each * homes",
        "fee + bare * price + 1",
        "fee * (1 + cpi) + budget * 1e6",
    ],
)
def test_like_units_draw_none(text):
    assert warnings_of(text) == []


def test_a_stated_unit_that_the_formula_does_not_give_draws_a_warning():
    assert "said to be in c/kWh, but its formula gives $/MWh" in warnings_of("price", "c/kWh")[0]
    assert warnings_of("price / 10", "c/kWh") == warnings_of("fee / energy", "$/MWh") == []


def source(key="source", **more):
    row = {"name": "cost", "formula": "base", "unit": "$/MWh"}
    inputs = {"values": values(base="85"), "formulas": [row]} | more
    return {"key": key, "kind": "formula", "inputs": inputs}


def user(unit, key="source", **more):
    inputs = {
        "values": values(cost=({"from": key, "figure": "cost"}, unit), **more),
        "formulas": formulas(x="cost"),
    }
    return {"key": "user", "kind": "formula", "inputs": inputs}


@pytest.mark.parametrize(("unit", "expected"), [("c/kWh", "8.5"), ("$/MWh", "85"), (None, "85")])
def test_a_link_is_converted_to_the_unit_stated(unit, expected):
    result = opened([user(unit), source()]).calculate()["user"]
    assert figures(result)["x"] == Decimal(expected)
    assert result.record.nodes["input/values/0/value"].show() == "$85.00/MWh"


def test_a_link_that_cannot_be_converted_is_refused_at_its_cell():
    with pytest.raises(Refusal, match=r"user/values/0/value: This is in MW, and"):
        opened([user("MW"), source()]).calculate()


def test_a_link_to_another_years_figure_draws_a_warning():
    def warnings(year):
        return (
            opened([user(None), source(year="2024-25")], year=year)
            .calculate()["user"]
            .record.warnings
        )

    assert warnings("2024-25") == []
    assert warnings("2025-26") == [
        "cost is linked to a figure for 2024-25, and this is for 2025-26."
    ]


def test_real_and_nominal_links_together_are_a_doubt():
    both = user(None, other={"from": "real", "figure": "cost"})
    sources = [source(dollars="Nominal"), source("real", dollars="real 2019/20")]
    (doubt,) = opened([both, *sources]).calculate()["user"].record.doubts.values()
    assert "in nominal dollars and in real 2019-20 dollars" in doubt


def public_of(inputs, *confidential):
    component = {"key": "it", "kind": "formula", "inputs": inputs, "confidential": confidential}
    return public_edition(edition_of(opened([component])))


def test_nothing_public_shows_which_branch_a_secret_took_or_whether_it_had_a_value():
    def public(secret):
        rows = [ACCOUNT["rows"][0] | {"c": secret}, *ACCOUNT["rows"][1:]]
        given = formulas(x="IF(MIN(weight) = 0, SUM(paid), SUM(paid / weight))", y="2 * SUM(paid)")
        return public_of(ACCOUNT | {"rows": rows, "formulas": given}, "rows/0/c")

    assert public("0").to_json() == public("0.00007").to_json()
    shown = public("0").components[0].record.figure_values()
    assert (shown["x"], shown["y"]) == ("Confidential", "2000")


@pytest.mark.parametrize("mark", ["formulas/0/formula", "formulas/0", "formulas"])
def test_a_confidential_formula_is_withheld_with_its_parts(mark):
    inputs = ACCOUNT | {"formulas": formulas(my_margin="SUM(paid * 1.739182) + 1")}
    assert "739" not in public_of(inputs, mark).to_json()


@pytest.mark.parametrize("mark", ["values/0/name", "formulas/0/name", "rows/0/row", "columns/0"])
def test_a_confidential_name_is_not_given_away_by_a_formula_that_uses_it(mark):
    names = {
        "values/0/name": "qa_co",
        "formulas/0/name": "qb_co",
        "rows/0/row": "Qc Co",
        "columns/0": "paid",
    }
    inputs = {
        "values": values(qa_co="1"),
        "formulas": formulas(qb_co="2", total="qa_co + qb_co + paid[qc co]"),
        "columns": ACCOUNT["columns"][2:3],
        "rows": [{"row": "Qc Co", "a": "3"}],
    }
    text = public_of(inputs, mark).to_json().lower().replace("_", " ")
    assert names[mark].lower().replace("_", " ") not in text
