"""Prices that recover as much of the allowed revenue as both tests let them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

from pricing.calculations.proposal.inputs import Price, ProposalInputs
from pricing.calculations.proposal.revenue import TariffClass
from workings import Quantity, Result
from workings.units import DOLLARS, plain

NO_LIMIT = Decimal("Infinity")
_WIDE = Context(prec=200)
Amounts = Mapping[str, Decimal]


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
    targets = class_targets(revenues, ceilings, allowed)
    if targets is None:
        if failing:
            result.warn("No prices are suggested: scaling these ones cannot pass every test.")
        return
    tick = Decimal(1).scaleb(-inputs.price_places)
    gain = sum(targets.values()) - sum(revenues.values())
    if not failing and gain <= tick * sum(map(_weight, inputs.prices)):
        return
    prices = _rounded_prices(inputs.prices, revenues, targets, ceilings, allowed, tick)
    raised = sum(
        (p * _weight(row) for p, row in zip(prices, inputs.prices, strict=True)), Decimal(0)
    )
    result.suggest(
        "compliant-prices",
        "Suggest compliant prices",
        _explanation(allowed, sum(targets.values(), Decimal(0)), raised, inputs.price_places),
        # The whole table, since prices that came from a file have no cells to change.
        {"prices": [_raw(row, price) for row, price in zip(inputs.prices, prices, strict=True)]},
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
        targets[name] = min(wanted * revenues[name] / raised, ceilings.get(name, NO_LIMIT))
        wanted -= targets[name]
        raised -= revenues[name]
    return targets


def _rounded_prices(
    rows: Sequence[Price],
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
    exact = [row.proposed_price.value * scales[row.tariff_class] for row in rows]
    prices = [price.quantize(tick, ROUND_FLOOR, _WIDE) for price in exact]
    room = {name: ceilings.get(name, NO_LIMIT) for name in revenues}
    for row, price in zip(rows, prices, strict=True):
        room[row.tariff_class] -= price * _weight(row)
        allowed -= price * _weight(row)
    # Tariffs of a class that share a price still share one afterwards.
    alike = defaultdict(list)
    for index, row in enumerate(rows):
        alike[row.tariff_class, row.unit, exact[index]].append(index)
    for first, *others in sorted(alike.values(), key=lambda at: prices[at[0]] - exact[at[0]]):
        name = rows[first].tariff_class
        cost = tick * sum(_weight(rows[index]) for index in (first, *others))
        if prices[first] < exact[first] and 0 < cost <= min(room[name], allowed):
            for index in (first, *others):
                prices[index] += tick
            room[name] -= cost
            allowed -= cost
    return prices


def _weight(row: Price) -> Decimal:
    """The dollars that one unit of price raises."""
    return row.quantity.value / 100 if row.in_cents else row.quantity.value


def _explanation(allowed: Decimal, attainable: Decimal, raised: Decimal, places: int) -> str:
    text = (
        f"Scaling each class's proposed prices, and rounding them to {places} decimal places, "
        f"passes every test and recovers {DOLLARS.show(raised)} of the {DOLLARS.show(allowed)} "
        "allowed."
    )
    blocked, lost = round(allowed - attainable, 2), round(attainable - raised, 2)
    if blocked:
        text += f" {DOLLARS.show(blocked)} cannot be recovered within the classes' limits."
    if lost:
        text += f" {DOLLARS.show(lost)} is lost to rounding."
    return text


def _raw(row: Price, price: Decimal) -> dict[str, Any]:
    cells = {name: _raw_number(cell) if isinstance(cell, Quantity) else cell for name, cell in row}
    return cells | {"proposed_price": plain(price)}


def _raw_number(number: Quantity) -> str | dict[str, str]:
    if number.link:
        return {"from": number.link[0], "figure": number.link[1].removeprefix("figure/")}
    return plain(number.value)
