"""Each class's costs, stacked up and grossed up for losses."""

from dataclasses import dataclass
from decimal import Decimal

from hedging.calculations.energy import parts
from hedging.calculations.energy.inputs import EnergyInputs
from hedging.calculations.energy.parts import filled_table, rounded
from hedging.calculations.energy.rows import LOSS_FACTOR, SettlementClass
from workings import Expr, Quantity, Result, Series, Unit, total
from workings.scope import NOMINAL
from workings.units import PER_MWH, PERCENT

# Printed to three places, a DLF and an MLF can multiply to this far from their printed product.
FACTOR_TOLERANCE = Decimal("0.002")


@dataclass
class Stack:
    row: SettlementClass
    wec: Quantity
    renewable: Quantity
    prudential: Quantity
    other: Quantity
    mlf: Quantity | None
    factor: Quantity
    losses: Quantity
    tec: Quantity
    change: Quantity | None = None
    change_share: Quantity | None = None

    @property
    def name(self) -> str:
        return self.row.settlement_class


def calculate(inputs: EnergyInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL)
    renewable, schemes = parts.renewable_by_scheme(result, inputs)
    fees, last_fees = parts.fees(result, inputs)
    shared = [fees, parts.ancillary(result, inputs), parts.rert(result, inputs)]
    networks = parts.network_factors(result, inputs)
    stacks = [
        _stack(
            result, inputs, row, *_own(result, inputs, row, renewable, schemes, shared), networks
        )
        for row in inputs.classes
    ]

    result.headline(*(stack.tec for stack in stacks))
    for stack in stacks:
        change = () if stack.change is None else (", a change of ", stack.change, " on last year")
        result.say(f"The total energy cost (TEC) for {stack.name} is ", stack.tec, *change, ".")
    result.reading(
        "Each scheme, the fees' total, every other part and the TEC are rounded to the cent."
        if inputs.rounding == "cent"
        else "Nothing is rounded, so the parts as shown may not add to their total."
    )
    _other_costs(result, inputs, stacks, shared, last_fees)
    _against_last_year(result, inputs, stacks)
    _summary(result, stacks)
    _trend(result, inputs, stacks)
    # The summary needs every other figure, and leads the page.
    result.record.tables.insert(0, result.record.tables.pop())
    return result


def _own(
    result: Result,
    inputs: EnergyInputs,
    row: SettlementClass,
    renewable: Quantity,
    schemes: dict[str, Quantity],
    shared: list[Quantity],
) -> tuple[Quantity, list[Quantity]]:
    """A class's renewable cost and its shared costs, with any that are its own in their place."""
    whose, (fees, ancillary, rert) = row.settlement_class, shared
    if row.schemes is not None:
        paid = total(cost for name, cost in schemes.items() if name in row.schemes)
        label = f"Renewable energy cost, {whose}"
        renewable = result.figure(f"renewable/{whose}", label, paid, PER_MWH)
    for own in (own for own in inputs.class_ancillary if own.settlement_class == whose):
        label = f"Ancillary services cost, {whose}"
        ancillary = result.figure(f"ancillary/{whose}", label, rounded(inputs, own.amount), PER_MWH)
    return renewable, [fees, ancillary, rert]


def _stack(
    result: Result,
    inputs: EnergyInputs,
    row: SettlementClass,
    renewable: Quantity,
    shared: list[Quantity],
    networks: dict[str, Quantity],
) -> Stack:
    def figure(name: str, label: str, formula: Expr, unit: Unit = PER_MWH) -> Quantity:
        whose = row.settlement_class
        return result.figure(f"{name}/{whose}", f"{label}, {whose}", formula, unit)

    wec = figure("wec", "Wholesale energy cost", rounded(inputs, row.wec))
    prudential = figure("prudential", "Prudential cost", rounded(inputs, row.prudential))
    other = figure("other", "Other costs", total([*shared, prudential]))
    label = f"Cost at the reference node, {row.settlement_class}"
    at_node = result.step(label, wec + renewable + other, PER_MWH)
    mlf = networks[row.network] if row.network else row.mlf
    given: Expr | None = row.loss_factor
    if given is None:
        assert row.dlf is not None and mlf is not None
        given = row.dlf * mlf
    elif row.dlf is not None and mlf is not None:
        product = (row.dlf * mlf).value
        if abs(given.value - product) > FACTOR_TOLERANCE:
            result.warn(
                f"The loss factor given for {row.settlement_class} is used, but its DLF × MLF is "
                f"{LOSS_FACTOR.show(product)}."
            )
    factor = figure("loss_factor", "Total loss factor", given, LOSS_FACTOR)
    tec = figure("tec", "Total energy cost", rounded(inputs, at_node * factor))
    losses = figure("losses", "Network losses", tec - at_node)
    stack = Stack(row, wec, renewable, prudential, other, mlf, factor, losses, tec)
    if row.previous is not None:
        stack.change = figure("change", "Change on last year", tec - row.previous)
        share = stack.change / row.previous
        stack.change_share = figure("change_share", "Percentage change", share, PERCENT)
    return stack


def _other_costs(
    result: Result,
    inputs: EnergyInputs,
    stacks: list[Stack],
    shared: list[Quantity],
    last_fees: Quantity | None,
) -> None:
    last = [last_fees, inputs.previous_ancillary, inputs.previous_rert]
    rows = [[now.label, before, now] for before, now in zip(last, shared, strict=True)]
    filled_table(result, "Other costs that every class shares", ["Part", "Last year", "Cost"], rows)
    known = [part for part in last if part is not None]
    before = {row.settlement_class: row.prudential for row in inputs.previous_classes}
    by_class = []
    for stack in stacks:
        prudential, other = before.get(stack.name), None
        if prudential is not None and len(known) == len(last):
            label = f"Last year's other costs, {stack.name}"
            other = result.step(label, total([*known, prudential]), PER_MWH)
        by_class.append([stack.name, prudential, stack.prudential, other, stack.other])
    headings = ["Prudential last year", "Prudential", "Other costs last year", "Other costs"]
    filled_table(result, "Other costs by class", ["Settlement class", *headings], by_class)


def _against_last_year(result: Result, inputs: EnergyInputs, stacks: list[Stack]) -> None:
    before = {row.settlement_class: row for row in inputs.previous_classes}
    losses, wholesale = [], []
    for stack in stacks:
        last = before.get(stack.name)
        factors = [last.dlf, last.mlf, last.loss_factor] if last else [None] * 3
        losses.append([stack.name, *factors, stack.row.dlf, stack.mlf, stack.factor])
        if last:
            label, change = f"Change in the WEC, {stack.name}", stack.wec / last.wec - 1
            share = result.figure(f"wec_change/{stack.name}", label, change, PERCENT)
            wholesale.append([stack.name, last.wec, stack.wec, share])
    names = ["DLF", "MLF", "Loss factor"]
    headings = ["Settlement class", *(f"{name} last year" for name in names), *names]
    filled_table(result, "Loss factors", headings, losses)
    if wholesale:
        headings = ["Settlement class", "Last year", "This year", "Change"]
        result.table("Wholesale energy cost against last year", headings, wholesale)


def _summary(result: Result, stacks: list[Stack]) -> None:
    headings = ["WEC", "Renewable", "Other", "Loss factor", "Losses", "TEC", "Change", "Change"]
    rows = [
        [s.name, s.wec, s.renewable, s.other, s.factor, s.losses, s.tec, s.change, s.change_share]
        for s in stacks
    ]
    filled_table(result, "Total energy cost", ["Settlement class", *headings], rows)
    names = [stack.name for stack in stacks]
    series = [
        Series("Wholesale", names, [stack.wec for stack in stacks], "bar"),
        Series("Renewable", names, [stack.renewable for stack in stacks], "bar"),
        Series("Other", names, [stack.other for stack in stacks], "bar"),
        Series("Losses", names, [stack.losses for stack in stacks], "bar"),
    ]
    if any(stack.change is not None for stack in stacks):
        series.append(Series("Last year's TEC", names, [s.row.previous for s in stacks], "points"))
    result.chart(
        "Total energy cost by class", "Settlement class", "Cost ($/MWh)", series, stacked=True
    )


def _trend(result: Result, inputs: EnergyInputs, stacks: list[Stack]) -> None:
    past = {(row.year, row.settlement_class): row.wec for row in inputs.past_wecs}
    past = past or {("Last year", row.settlement_class): row.wec for row in inputs.previous_classes}
    if years := sorted({year for year, _ in past}):
        series = [
            Series(
                s.name,
                [*years, "This year"],
                [*(past.get((y, s.name)) for y in years), s.wec],
                "bar",
            )
            for s in stacks
        ]
        result.chart("Wholesale energy cost by determination", "Year", "WEC ($/MWh)", series)
