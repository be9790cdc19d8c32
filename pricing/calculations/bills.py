"""Typical customers' annual bills, at the previous prices and at the new ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Row
from marketdata.spelling import quoted
from pricing.calculations import terms
from pricing.calculations.names import name_key, repeated, respelt
from pricing.calculations.tariffs import QUANTITY, Charge
from workings import Expr, Problem, Quantity, Refusal, Result, Series, Unit, total
from workings.units import DOLLARS, PERCENT

MOST_SAID = 3


class Usage(Row):
    customer: str = fields.text("Customer", "Such as “Household using 4,600 kWh”.")
    tariff: str = fields.text("Tariff", "The customer's tariff, as the prices name it.")
    charge: str = fields.text("Charge", "A charge on that tariff.")
    quantity: Quantity = fields.number(
        "Annual use", QUANTITY, "In what follows the slash of the charge's unit: 365 for $/day.",
        ge=0, symbol="u",
    )  # fmt: skip
    tariff_class: str | None = fields.text(
        "Tariff class", "Needed only where two classes have a tariff of this name.", default=None
    )


class Priced(NamedTuple):
    charge: Charge
    before: Quantity | None
    after: Quantity


def customers_field() -> Any:
    help = "For annual bills before and after: a row for each charge that a customer pays."
    key = ["customer", "tariff", "charge"]
    return fields.table(Usage, "Typical customers", help, key=key, default=[])


def naming_problems(customers: Sequence[Usage]) -> Iterator[Problem]:
    return respelt((f"customers/{n}/customer", "", use.customer) for n, use in enumerate(customers))


def repeats(customers: Sequence[Usage], charges: Sequence[Charge]) -> Iterator[Problem]:
    """Rows that would bill one customer for one charge twice."""
    matched = enumerate(zip(customers, match(customers, charges), strict=True))
    return repeated(
        (f"customers/{n}/charge", (name_key(use.customer), charge)) for n, (use, charge) in matched
    )


def match(customers: Sequence[Usage], charges: Sequence[Charge]) -> list[int]:
    """The position among `charges` of each row of use. Refuses those that fit none, or two."""
    positions = defaultdict(list)
    for position, charge in enumerate(charges if customers else ()):
        tariff_class, *name = charge.key
        positions["", *name].append(position)
        positions[tariff_class, *name].append(position)
    matched, problems = [], []
    for index, use in enumerate(customers):
        found = positions[
            name_key(use.tariff_class or ""), name_key(use.tariff), name_key(use.charge)
        ]
        matched += found
        if not found:
            problems.append(_unmatched(index, use, charges))
        elif found[1:]:
            message = "More than one class has this tariff and charge. Say which."
            problems.append(Problem(f"customers/{index}/tariff_class", message))
    if problems:
        raise Refusal(problems)
    return matched


def _unmatched(index: int, use: Usage, charges: Sequence[Charge]) -> Problem:
    on_tariff = [c.charge for c in charges if name_key(c.tariff) == name_key(use.tariff)]
    if not on_tariff:
        hint = nearest(use.tariff, {charge.tariff: None for charge in charges})
        return Problem(f"customers/{index}/tariff", f"The prices have no such tariff.{hint}")
    if name_key(use.charge) in map(name_key, on_tariff):
        return Problem(f"customers/{index}/tariff_class", "This class has no such tariff.")
    message = f"{quoted(use.tariff)} has no such charge.{nearest(use.charge, on_tariff)}"
    return Problem(f"customers/{index}/charge", message)


def show_bills(
    result: Result,
    customers: Sequence[Usage],
    prices: Sequence[Priced],
    gst: Quantity | None = None,
) -> None:
    if not customers:
        return
    lines: dict[str, list[tuple[Usage, Priced]]] = defaultdict(list)
    for use, position in zip(customers, match(customers, [p.charge for p in prices]), strict=True):
        lines[name_key(use.customer)].append((use, prices[position]))
    rows = [_bill(result, paid, gst) for paid in lines.values()]
    terms.table(
        result,
        "Annual bills of typical customers, in nominal dollars",
        ["Customer", "Before", "After", "Change", "Rise", "Before, with GST", "After, with GST"],
        rows,
        note="These prices only, at the same use in both years, excluding GST unless stated.",
        varies=True,
    )
    for customer, _, bill, change, *_ in rows[:MOST_SAID]:
        if change is None:
            result.say(f"{customer}: ", bill, " a year before GST.")
        else:
            result.say(f"{customer}: ", bill, " a year before GST, a change of ", change, ".")
    names, before, after = ([row[column] for row in rows] for column in range(3))
    result.chart(
        "Annual bills of typical customers",
        "Customer",
        "Bill excluding GST (nominal dollars)",
        [
            Series(label, names, amounts, "bar")
            for label, amounts in (("Before", before), ("After", after))
            if any(amount is not None for amount in amounts)
        ],
    )
    for paid in lines.values():
        _warn_of_omissions(result, paid, (p.charge for p in prices))


def _bill(result: Result, paid: Sequence[tuple[Usage, Priced]], gst: Quantity | None) -> list[Any]:
    customer = paid[0][0].customer

    def figure(name: str, label: str, formula: Expr, unit: Unit = DOLLARS) -> Quantity:
        return result.figure(f"{name}/{customer}", f"{label}, {customer}", formula, unit)

    def with_gst(when: str, bill: Quantity) -> Quantity | None:
        if gst is None:
            return None
        return figure(f"bill_{when}_with_gst", f"Bill {when}, with GST", bill * (1 + gst))

    earlier = [p.charge.dollars(p.before, u.quantity) for u, p in paid if p.before is not None]
    before = (
        figure("bill_before", "Bill before", total(earlier)) if len(earlier) == len(paid) else None
    )
    after = figure(
        "bill_after", "Bill after", total(p.charge.dollars(p.after, u.quantity) for u, p in paid)
    )
    if before is None:
        return [customer, None, after, None, None, None, with_gst("after", after)]
    change = figure("bill_change", "Change in the bill", after - before)
    rise: Quantity | str = ""
    if before.value > 0:
        rise = figure("bill_rise", "Rise in the bill", change / before, PERCENT)
    else:
        label = f"Rise in the bill, {customer}"
        result.omit(f"figure/bill_rise/{customer}", label, PERCENT, because=[before])
    taxed = [with_gst("before", before), with_gst("after", after)]
    return [customer, before, after, change, rise, *taxed]


def _warn_of_omissions(
    result: Result, paid: Sequence[tuple[Usage, Priced]], charges: Iterable[Charge]
) -> None:
    billed = {p.charge.name for _, p in paid}
    tariffs = {(p.charge.tariff_class, p.charge.tariff) for _, p in paid}
    omitted = [
        c.charge for c in charges if (c.tariff_class, c.tariff) in tariffs and c.name not in billed
    ]
    if omitted:
        result.warn(
            f"The bill for {paid[0][0].customer} leaves out {terms.listed(omitted)}. "
            "Give a use of 0 if that is meant."
        )
