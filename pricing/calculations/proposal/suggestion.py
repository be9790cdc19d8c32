"""Prices that recover as much of the allowed revenue as both tests let them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any, NamedTuple

from determinations.core.inputs.linked_numbers import as_linked
from marketdata.spelling import LARGEST_EXPONENT
from pricing.calculations.corrections import CAUTIONS, in_force
from pricing.calculations.proposal import bounds
from pricing.calculations.proposal.inputs import Price, ProposalInputs
from pricing.calculations.proposal.revenue import TariffClass
from workings import Quantity, Result
from workings.operations import evaluate
from workings.units import DOLLARS, plain

NO_LIMIT = Decimal("Infinity")
CENT = Decimal("0.01")
_WIDE = Context(prec=200)
Amounts = Mapping[str, Decimal]


class _Row(NamedTuple):
    price: Price
    # The class, or the price itself where each is limited on its own.
    group: str
    # The dollars that one unit of price raises.
    weight: Decimal


def suggest(
    result: Result,
    inputs: ProposalInputs,
    classes: Sequence[TariffClass],
    allowed: Decimal,
    ceilings: Amounts,
) -> None:
    """`ceilings` holds the most that each class may raise, where there is a limit."""
    revenues = {c.name: c.proposed.value for c in classes}
    failing = not all(result.record.check_values().values())
    held = dict(ceilings)
    for name, most in bounds.ceilings(inputs.cost_bounds, list(revenues)).items():
        held[name] = min(most, held.get(name, NO_LIMIT))
    groups = {line.row.key: c.name for c in classes for line in c.lines}
    rows = [_Row(row, groups[row.key], _weight(row, inputs)) for row in inputs.prices]
    tick = Decimal(1).scaleb(-inputs.price_places)
    prices = None
    if (targets := class_targets(revenues, held, allowed)) is not None:
        gain = sum(targets.values()) - sum(revenues.values())
        if not failing and gain <= tick * sum(row.weight for row in rows):
            return
        prices = _rounded_prices(rows, revenues, targets, held, allowed, tick)
        if inputs.side_constraint_on == "price" and "limit" in result.record.figures:
            limit = Decimal(result.record.figure("limit").value or 0)
            prices = [_within(limit, *pair, tick) for pair in zip(rows, prices, strict=True)]
    if targets is None or prices is None or not _passes(inputs, rows, prices, held, allowed):
        if failing:
            result.warn("No prices are suggested: scaling these ones cannot pass every test.")
        return
    raised = sum((p * row.weight for p, row in zip(prices, rows, strict=True)), Decimal(0))
    result.suggest(
        "compliant-prices",
        "Suggest compliant prices",
        _explanation(allowed, sum(targets.values(), Decimal(0)), raised, inputs.price_places),
        # The whole table, since prices that came from a file have no cells to change.
        {"prices": [_raw(*pair, inputs) for pair in zip(inputs.prices, prices, strict=True)]},
    )


def _within(limit: Decimal, row: _Row, price: Decimal, tick: Decimal) -> Decimal:
    """A price that nobody is forecast to pay is still held to its own limit."""
    previous = row.price.previous_price
    if row.weight or previous is None or previous.value <= 0:
        return price
    return min(price, (limit * previous.value).quantize(tick, ROUND_FLOOR, _WIDE))


def _passes(
    inputs: ProposalInputs,
    rows: Sequence[_Row],
    prices: Sequence[Decimal],
    ceilings: Amounts,
    allowed: Decimal,
) -> bool:
    """Scaling can miss a cost bound, and can lose its digits where vast prices cancel out."""
    by_group: dict[str, Decimal] = defaultdict(Decimal)
    by_class: dict[str, Decimal] = defaultdict(Decimal)
    for row, price in zip(rows, prices, strict=True):
        by_group[row.group] += price * row.weight
        by_class[row.price.tariff_class] += price * row.weight
    pairs = [(by_group[name], most) for name, most in ceilings.items()]
    pairs.append((sum(by_group.values(), Decimal(0)), allowed))
    return (
        all(price.adjusted() < LARGEST_EXPONENT for price in prices)
        and all(evaluate("at_most", pair) for pair in pairs)
        and bounds.are_met(inputs.cost_bounds, by_class)
    )


def class_targets(revenues: Amounts, ceilings: Amounts, allowed: Decimal) -> Amounts | None:
    """Scale every class by one factor, holding each at its ceiling once it gets there.

    A class that raises nothing, or pays out credits, is left as it is.
    """
    targets = {name: revenue for name, revenue in revenues.items() if revenue <= 0}
    free = sorted(
        (name for name in revenues if name not in targets),
        key=lambda name: ceilings.get(name, NO_LIMIT) / revenues[name],
    )
    wanted, raised = allowed - sum(targets.values()), sum(revenues[name] for name in free)
    if wanted < 0 or any(ceiling < targets.get(name, 0) for name, ceiling in ceilings.items()):
        return None
    for name in free:
        # A class far smaller than the rest can be lost from their sum.
        raised = raised if raised > 0 else revenues[name]
        targets[name] = min(wanted * revenues[name] / raised, ceilings.get(name, NO_LIMIT))
        wanted -= targets[name]
        raised -= revenues[name]
    return targets


def _rounded_prices(
    rows: Sequence[_Row],
    revenues: Amounts,
    targets: Amounts,
    ceilings: Amounts,
    allowed: Decimal,
    tick: Decimal,
) -> list[Decimal]:
    """Round every price down, then round back up the nearest misses that both tests can bear."""
    scales = {
        name: targets[name] / raised if raised > 0 else 1 for name, raised in revenues.items()
    }
    exact = [row.price.proposed_price.value * scales[row.group] for row in rows]
    prices = [price.quantize(tick, ROUND_FLOOR, _WIDE) for price in exact]
    room = {name: ceilings.get(name, NO_LIMIT) for name in revenues}
    for row, price in zip(rows, prices, strict=True):
        room[row.group] -= price * row.weight
        allowed -= price * row.weight
    # Tariffs of a class that share a price still share one afterwards.
    alike = defaultdict(list)
    for index, row in enumerate(rows):
        alike[row.group, row.price.unit, exact[index]].append(index)
    for first, *others in sorted(alike.values(), key=lambda at: prices[at[0]] - exact[at[0]]):
        name = rows[first].group
        cost = tick * sum(rows[index].weight for index in (first, *others))
        if prices[first] < exact[first] and 0 < cost <= min(room[name], allowed):
            for index in (first, *others):
                prices[index] += tick
            room[name] -= cost
            allowed -= cost
    return prices


def _weight(row: Price, inputs: ProposalInputs) -> Decimal:
    quantity = row.year_of(inputs.days).value
    return quantity / 100 if row.in_cents else quantity


def _explanation(allowed: Decimal, attainable: Decimal, raised: Decimal, places: int) -> str:
    text = (
        f"Scaling each class's proposed prices, and rounding them to {places} decimal places, "
        f"passes every test and recovers {DOLLARS.show(raised)} of the {DOLLARS.show(allowed)} "
        "allowed."
    )
    blocked, lost = (
        gap.quantize(CENT, context=_WIDE) for gap in (allowed - attainable, attainable - raised)
    )
    if blocked:
        text += f" {DOLLARS.show(blocked)} cannot be recovered within the classes' limits."
    if lost:
        text += f" {DOLLARS.show(lost)} is lost to rounding."
    return text


def _raw(row: Price, price: Decimal, inputs: ProposalInputs) -> dict[str, Any]:
    cells = {
        name: _raw_number(cell, inputs) if isinstance(cell, Quantity) else cell
        for name, cell in row
        if cell is not None
    }
    return cells | {"proposed_price": plain(price)}


def _raw_number(number: Quantity, inputs: ProposalInputs) -> str | dict[str, str]:
    if in_force(CAUTIONS, inputs):
        number = as_linked(number)
    if number.link:
        return {"from": number.link[0], "figure": number.link[1].removeprefix("figure/")}
    return plain(number.value)
