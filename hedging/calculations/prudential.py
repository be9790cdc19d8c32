"""Prudential costs: a bank guarantee for AEMO, and initial margins on futures."""

from collections.abc import Iterator
from decimal import Decimal

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from workings import Problem, Quantity, Result, Series, constant, round_up, total
from workings.units import DAYS, FACTOR, HOURS, PER_MWH, PERCENT, WHOLE_DOLLARS

OUTSTANDINGS_DAYS = constant(35, "days of outstandings")
REACTION_DAYS = constant(7, "days to react")
CREDIT_DAYS = constant(42, "days of credit")
YEAR_DAYS = constant(365, "days in a year")
READINGS = {
    "stated": "The credit limit follows the formula that the source states.",
    "as-published-2021-22": "The credit limit follows the tables published for 2021-22 and not "
    "their stated formula: the risk factor is raised to the power 1.5, and the prudential margin "
    "is a fifth of the outstandings limit.",
}


class Season(Row):
    season: str = fields.text("Season", "Summer, winter or shoulder.")
    days: Quantity = fields.number("Length", DAYS, "Its weight in the year.", gt=0, le=366)
    price: Quantity = fields.number(
        "Expected price", PER_MWH, "The load-weighted spot price.", ge=0, symbol="P"
    )
    risk_factor: Quantity = fields.number(
        "Risk factor", FACTOR, "The participant risk adjustment factor.", gt=0, symbol="PRAF"
    )
    os_volatility: Quantity = fields.number(
        "OS volatility", FACTOR, "The factor for the outstandings limit.", gt=0, symbol="VFos"
    )
    pm_volatility: Quantity = fields.number(
        "PM volatility", FACTOR, "The factor for the prudential margin.", gt=0, symbol="VFpm"
    )


class Product(Row):
    product: str = fields.text("Product", "Base, peak or cap.")
    price: Quantity = fields.number(
        "Average price", PER_MWH, "Can link to the contract prices' average.", ge=0, symbol="F"
    )
    hours: Quantity = fields.number(
        "Contract size", HOURS, "The hours in an average quarter's contract.", gt=0, symbol="H"
    )
    scanning_range: Quantity = fields.number(
        "Scanning range", PERCENT, "The share of face value held.", ge=0, le=1, symbol="PSR"
    )
    spread_charge: Quantity = fields.number(
        "Spread charge", WHOLE_DOLLARS, "For 1 MW for a quarter.", ge=0
    )
    isolation_rate: Quantity = fields.number(
        "Spot isolation rate", WHOLE_DOLLARS, "For 1 MW for a quarter.", ge=0
    )
    proportion: Quantity = fields.number(
        "Proportion", FACTOR, "Contract MWh over energy. Can link to a wholesale cost.", ge=0
    )


class PrudentialInputs(Inputs):
    formula: str = fields.choice(
        "Formula",
        "The tables published for Queensland in 2021-22 depart from their stated formula.",
        {"stated": "As stated", "as-published-2021-22": "As published for 2021-22"},
        default="stated",
    )
    gst: Quantity = fields.number("GST", PERCENT, "Added to what is owed to AEMO.", ge=0)
    guarantee_rate: Quantity = fields.number(
        "Guarantee rate", PERCENT, "A bank guarantee's yearly charge.", ge=0, symbol="g"
    )
    seasons: list[Season] = fields.table(
        Season, "Seasons", "AEMO's credit limit parameters.", key=["season"]
    )
    funding_rate: Quantity = fields.number(
        "Funding rate", PERCENT, "The yearly cost of cash lodged as margin.", ge=0, symbol="f"
    )
    cash_rate: Quantity = fields.number(
        "Cash rate", PERCENT, "The yearly return on cash lodged as margin.", symbol="r"
    )
    products: list[Product] = fields.table(
        Product, "Futures margins", "The exchange's margin parameters.", key=["product"]
    )

    def rules(self) -> Iterator[Problem]:
        if self.cash_rate.value > self.funding_rate.value:
            yield Problem(
                "cash_rate",
                "This is above the funding rate, so lodging margin would earn money. Check "
                "whether the two are swapped.",
            )


def calculate(inputs: PrudentialInputs) -> Result:
    result = Result()
    aemo, hedge = _guarantee(result, inputs), _margins(result, inputs)
    cost = result.figure("total", "Total prudential cost", aemo + hedge, PER_MWH)
    result.headline(cost)
    result.say("The prudential cost is ", cost, ".")
    result.say("AEMO's credit limit costs ", aemo, ", and futures margins cost ", hedge, ".")
    result.reading(READINGS[inputs.formula])
    result.table("Prudential cost", ["Part", "Cost"], [[q.label, q] for q in (aemo, hedge, cost)])
    bars = Series("Cost", ["AEMO's credit limit", "Futures margins"], [aemo, hedge], "bar")
    result.chart("The parts of the prudential cost", "Part", "Cost ($/MWh)", [bars])
    return result


def _guarantee(result: Result, inputs: PrudentialInputs) -> Quantity:
    limits = [_limits(result, inputs, row) for row in inputs.seasons]
    days = total(row.days for row in inputs.seasons)
    if days.value not in (365, 366):
        result.warn(f"The seasons add to {days.value:,} days, which is not a year.")
    weighted = total(row.days * each[-1] for row, each in zip(inputs.seasons, limits, strict=True))
    mcl = result.figure(
        "mcl", "Average maximum credit limit", weighted / days, WHOLE_DOLLARS, symbol="MCL"
    )
    result.table(
        "AEMO's credit limit for 1 MWh a day",
        ["Season", "Outstandings limit", "Prudential margin", "Maximum credit limit"],
        [
            *([row.season, *each] for row, each in zip(inputs.seasons, limits, strict=True)),
            ["Average, by days", None, None, mcl],
        ],
    )
    charge = mcl / CREDIT_DAYS * inputs.guarantee_rate * CREDIT_DAYS / YEAR_DAYS
    return result.figure("aemo_cost", "AEMO prudential cost", charge, PER_MWH)


def _limits(result: Result, inputs: PrudentialInputs, row: Season) -> list[Quantity]:
    stated, name = inputs.formula == "stated", row.season
    risk = row.risk_factor if stated else row.risk_factor ** Decimal("1.5")
    owed = row.price * risk * row.os_volatility * (1 + inputs.gst) * OUTSTANDINGS_DAYS
    osl = result.figure(
        f"osl/{name}", f"Outstandings limit, {name}", owed, WHOLE_DOLLARS, symbol="OSL"
    )
    daily = (
        row.price * risk * row.pm_volatility * (1 + inputs.gst)
        if stated
        else osl / OUTSTANDINGS_DAYS
    )
    pml = result.figure(
        f"pml/{name}",
        f"Prudential margin, {name}",
        daily * REACTION_DAYS,
        WHOLE_DOLLARS,
        symbol="PML",
    )
    mcl = result.figure(f"mcl/{name}", f"Maximum credit limit, {name}", osl + pml, WHOLE_DOLLARS)
    return [osl, pml, mcl]


def _margins(result: Result, inputs: PrudentialInputs) -> Quantity:
    rows, costs = [], []
    for row in inputs.products:
        name = row.product
        held = row.price * row.hours * row.scanning_range + row.spread_charge + row.isolation_rate
        margin = result.figure(
            f"margin/{name}",
            f"Initial margin, {name}",
            round_up(held, -3),
            WHOLE_DOLLARS,
            symbol="M",
        )
        funding = margin / row.hours * (inputs.funding_rate - inputs.cash_rate)
        each = result.figure(
            f"cost_per_mwh/{name}", f"Cost of each contract MWh, {name}", funding, PER_MWH
        )
        label = f"Hedge prudential cost, {name}"
        costs.append(result.figure(f"hedge_cost/{name}", label, each * row.proportion, PER_MWH))
        rows.append([name, row.price, margin, each, row.proportion, costs[-1]])
    cost = result.figure("hedge_cost", "Hedge prudential cost", total(costs), PER_MWH)
    result.table(
        "Futures margins and their cost",
        [
            "Product",
            "Average price",
            "Initial margin",
            "Cost of a contract MWh",
            "Proportion",
            "Cost",
        ],
        [*rows, ["Total", None, None, None, None, cost]],
    )
    return cost
