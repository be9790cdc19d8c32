"""Kinds for testing the machinery, which show that a kind needs no edit to `determinations`."""

import numpy as np
import pytest

from determinations.core.calculating.kinds import KINDS, Kind
from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from tests.support import stored
from workings import Problem, Quantity, Refusal, Result, Series, total
from workings.units import DOLLARS, PERCENT


class Item(Row):
    item: str = fields.text("Item", "What is charged for.")
    cost: Quantity = fields.number("Cost", DOLLARS, "Before the margin.", ge=0)


class MarkUpInputs(Inputs):
    margin: Quantity = fields.number("Margin", PERCENT, "Added to cost.", symbol="m")
    fee: Quantity = fields.number("Fee", DOLLARS, "Added last.", default="0")
    limit: Quantity = fields.number("Limit", DOLLARS, "The most allowed.", default="1000000000000")
    basis: str = fields.choice(
        "Basis", "What the margin is on.", {"cost": "On cost", "price": "On price"}, default="cost"
    )
    items: list[Item] = fields.table(Item, "Items", "A row for each.", key=["item"], offer="items")

    def rules(self):
        if self.fee.value > self.limit.value:
            yield Problem("fee", "The fee alone is over the limit.")


def mark_up(inputs):
    result = Result()
    factor = 1 + inputs.margin if inputs.basis == "cost" else 1 / (1 - inputs.margin)
    prices = {
        r.item: result.figure(f"price/{r.item}", f"Price, {r.item}", r.cost * factor, DOLLARS)
        for r in inputs.items
    }
    price = result.figure("price", "Price", total(prices.values()) + inputs.fee, DOLLARS)
    result.figure("double_fee", "Twice the fee", inputs.fee * 2, DOLLARS)
    result.check("limit", "The price is within the limit", price.at_most(inputs.limit))
    result.headline(price)
    result.say("The price is ", price, ".")
    result.note(f"The first cost is {inputs.items[0].cost.value}.")
    result.table("Prices", ["Item", "Price"], prices.items())
    result.chart("Prices", "Item", "Price ($)", [Series("Price", prices, prices.values(), "bar")])
    result.chart(
        "Costs", "Item", "Cost ($)", [Series("Cost", prices, [float(r.cost) for r in inputs.items])]
    )
    result.offer("items", [{"item": name, "cost": value} for name, value in prices.items()])
    return result


class StudyInputs(Inputs):
    blocks: int = fields.whole("Blocks", "How many parts.", 1, 50)
    failing: int = fields.whole("Failing block", "The part that is refused.", 0, 50, default=0)


SOLVED = []


def solve_block(inputs, name, job):
    if int(name) == inputs.failing:
        raise Refusal(f"Block {name} has no solution.")
    SOLVED.append(name)
    return {"square": np.array(int(name) ** 2)}


def block_names(inputs):
    return [str(number) for number in range(1, inputs.blocks + 1)]


def sum_blocks(inputs, job):
    result = Result()
    squares = sum(int(job.part(name)["square"]) for name in block_names(inputs))
    result.found("Sum", squares, DOLLARS, how="Summed over the parts.", name="sum")
    result.arrays = {"sum": np.array(squares)}
    return result


@pytest.fixture
def toy(monkeypatch):
    about = {"description": "For tests.", "subject": "Tests"}
    kinds = [
        Kind(name="mark-up", title="Mark-up", inputs=MarkUpInputs, calculate=mark_up, **about),
        Kind(
            name="study",
            title="Study",
            inputs=StudyInputs,
            simulate=sum_blocks,
            split=block_names,
            solve_part=solve_block,
            **about,
        ),
    ]
    for kind in kinds:
        monkeypatch.setitem(KINDS, kind.name, kind)
    SOLVED.clear()


ITEMS = [{"item": "Poles", "cost": "100"}, {"item": "Wires", "cost": "300"}]


def quote(key="quote", marks=None, **inputs):
    """A component whose price, unchanged, is $440."""
    return {"key": key, "kind": "mark-up", "inputs": {"margin": "0.1", "items": ITEMS} | inputs} | (
        marks or {}
    )


def resale(marks=None, **inputs):
    """A component that adds the quote's price as its fee."""
    return quote("resale", marks, **{"fee": {"from": "quote", "figure": "price"}} | inputs)


@pytest.fixture
def version(toy, analyst):
    return stored(analyst, [quote(), resale()], title="Poles and wires 2021-22", year="2021-22")
