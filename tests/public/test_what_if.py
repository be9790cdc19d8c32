"""What-if on a component with secrets follows its published formulas, and must not mislead."""

from dataclasses import replace
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.public import public_edition
from determinations.core.editions.scenario import Scenario
from tests.support import edition_of, opened
from tests.toy import quote
from workings import Refusal, Result
from workings.units import DOLLARS


def in_steps(inputs):
    """It offers steps, whose ids move along when the basis adds one before them."""
    result = Result()
    factor = 1 + inputs.margin
    if inputs.basis == "price":
        factor = result.step("Factor", 1 / (1 - inputs.margin), DOLLARS)
    prices = {r.item: result.step(r.item, r.cost * factor, DOLLARS) for r in inputs.items}
    result.offer("items", [{"item": name, "cost": price} for name, price in prices.items()])
    result.include(inputs.fee)
    for name, price in prices.items():
        result.chosen_by(result.figure(name, f"Price of {name}", price, DOLLARS), inputs.fee)
    return result


@pytest.fixture
def scenario(toy, monkeypatch):
    monkeypatch.setitem(KINDS, "steps", replace(KINDS["mark-up"], name="steps", calculate=in_steps))
    resale = quote("resale", {"confidential": ["limit"]}, items={"from": "quote"}, margin="0")

    def with_marks(marks):
        source = opened([quote(marks=marks, margin="0.2") | {"kind": "steps"}, resale])
        return Scenario(public_edition(edition_of(source)), None, None)

    return with_marks


def tried(scenario, **changes):
    return scenario.results({"quote": scenario.edition.components[0].inputs | changes})


def test_a_link_finds_its_step_when_an_option_renumbers_the_steps(scenario):
    figures = tried(scenario(None), basis="price")["resale"].figure_values()
    assert [Decimal(figures[f"price/{item}"]) for item in ("Poles", "Wires")] == [125, 375]


def test_a_number_that_chose_a_formula_cannot_be_changed(scenario):
    with pytest.raises(Refusal, match="Price of Poles would need another formula"):
        tried(scenario({"confidential": ["limit"]}), fee="1")
