"""Values that rolling forward leaves in place, although they may have changed since last year.

A calculation sees only its own inputs. So rolling forward lists these values in the input
`carried_over`, and each is a doubt for as long as its input still holds it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.linked_numbers import as_linked
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import values_of
from marketdata.spelling import parse_decimal
from marketdata.years import Year
from workings import Quantity, Result, Unit
from workings.record import Ref

MOST_NAMED = 4
# Each input or column that can be carried over, and its label.
NAMES = {
    "x": "X factor",
    "period_year": "Year of the period",
    "avoidable_cost": "Avoidable cost",
    "standalone_cost": "Standalone cost",
    "cost": "Cost",
    "amount": "Part of the cost",
    "revenue": "Revenue",
    "rate": "Labour rate",
    "contractor": "Contractor services",
    "contractor_escalation": "Contractor escalation",
    "materials": "Materials",
    "fleet": "Fleet",
    "other_costs": "Other costs",
    "equity_beta": "Equity beta",
    "market_risk_premium": "Market risk premium",
    "gearing": "Gearing",
    "gamma": "Gamma",
}
ADVICE = {
    "period_year": "If a new regulatory period has started, enter 1.",
    "rate": "Add a year of escalation, or enter this year's rates.",
} | dict.fromkeys(("cost", "amount", "revenue"), "Enter the actual amount, or a newer estimate.")


class Carried(Row):
    input: str = fields.choice("Input", "The input or column that holds the value.", NAMES)
    year: Year | None = fields.year("Year", "Of its row, in a table of years.", default=None)
    value: Quantity = fields.number("Value carried over", Unit("", 0), "A rate is a fraction.")


def field() -> Any:
    help = (
        "Rolling forward fills this. Each value is a doubt until its input is changed. To confirm "
        "one that still holds, delete its row here."
    )
    key = ["input", "year"]
    return fields.table(Carried, "Values carried over", help, key=key, unique=False, default=[])


def typed(rows: Iterable[Raw], *names: str) -> Iterator[Raw]:
    """Rows for `carried_over`. A link follows its figure, and a zero is as good as cleared."""
    for row in rows:
        year = {"year": str(Year.parse(row["year"]))} if row.get("year") else {}
        for name in names:
            value = row.get(name)
            if value is None or isinstance(value, dict):
                continue
            if isinstance(value, Ref) or parse_decimal(str(value)):
                yield {"input": name, **year, "value": value}


def remember(raw: Raw, *carried: Iterable[Raw]) -> Raw:
    """The inputs with this year's list in place of last year's."""
    rows = {str(row): row for group in carried for row in group}
    raw = {name: value for name, value in raw.items() if name != "carried_over"}
    return raw | {"carried_over": list(rows.values())} if rows else raw


def doubt_unchanged(
    result: Result, inputs: Inputs, carried: Sequence[Carried], ignoring: Collection[str] = ()
) -> None:
    if not carried:
        return
    values: dict[tuple[str, str | None], set[Decimal]] = defaultdict(set)
    for row in carried:
        values[row.input, row.year].add(row.value.value)
    labels: dict[str, list[str]] = {row.input: [] for row in carried}
    for name, year, number in _typed_numbers(inputs):
        if name not in ignoring and number.value and number.value in values[name, year]:
            labels[name].append(number.label)
    for name, unchanged in labels.items():
        advice = ADVICE.get(name, "Enter this year's, or confirm that it still holds.")
        doubt(result, name, "Still as rolling forward left it", unchanged, advice)


def doubt(result: Result, name: str, what: str, labels: Sequence[str], advice: str) -> None:
    """One doubt for all the labels, if there are any."""
    if labels:
        more = [f"and {len(labels) - MOST_NAMED:,} more"] if labels[MOST_NAMED:] else []
        named = "; ".join([*labels[:MOST_NAMED], *more])
        result.record.doubts[f"year/{name}"] = f"{what}: {named}. {advice}"


def _typed_numbers(inputs: Inputs) -> Iterator[tuple[str, str | None, Quantity]]:
    """Each one's input or column, its row's year, and the number."""
    for name, spec, value in values_of(inputs):
        if isinstance(value, Quantity) and not as_linked(value).link:
            yield name, getattr(inputs, "year", None), value
        elif spec.columns and isinstance(value, list):
            for row in value:
                yield from _typed_numbers(row)
