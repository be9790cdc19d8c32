"""Before rolling forward: the numbers that must stay as they were published.

Each is put in as a `Ref` to this year's result, and reaches next year's inputs as a typed value.
"""

import re

from determinations.core.inputs.links import Raw, references
from determinations.core.inputs.paths import InputPath, set_value, value_at
from marketdata.years import Year
from pricing.calculations.next_period import given, years_of
from pricing.calculations.revenue_cap.inputs import ACCOUNTS
from pricing.calculations.rolling import PRICE_TABLES, YEAR_OF_FIGURE, FormerLink
from workings.record import Record, Ref


def decided_years(raw: Raw, record: Record) -> Raw:
    """A link to "this year's" figure would restate a decided year's row with next year's."""
    for path, link in list(references(raw, "from")):
        place, linked = InputPath.parse(path), record.nodes.get(f"input/{path}")
        year = value_at(raw, f"{place.whole_row}/year") if place.column else None
        moves_on = linked and linked.scope.year and not re.search(YEAR_OF_FIGURE, link["figure"])
        if year and moves_on and Year.parse(year) <= record.scope.year:
            held = FormerLink(record.input_node(path))
            held.link = link
            set_value(raw, path, held)
    return raw


def revenue_cap(raw: Raw, record: Record) -> Raw:
    """A mid-year true-up rested on an estimate, which next year's actual will replace."""
    decided = record.scope.year
    if given(record, "account") == ACCOUNTS["mid-year"]:
        for _, row in _rows(raw, "years"):
            if Year.parse(row["year"]) == decided:
                row["decided_true_up"] = Ref(f"figure/true_up/{decided}")
    return decided_years(raw, record)


def smoothing(raw: Raw, record: Record) -> Raw:
    """The annual update leaves only the new year's X factor to be solved."""
    raw = decided_years(raw, record)
    # Linked building blocks move with the cost of debt, and would restate the published years.
    linked = any(entry.name == "years" and entry.component for entry in record.inputs)
    if (given(record, "annual_update") or ("Yes" if linked else "No")) != "Yes":
        return raw
    decided, years = Year(record.scope.year), years_of(record, "smoothed")
    past = [str(year) for year in years if year <= decided]
    later = [str(year) for year in years if year > decided.later()]
    raw = {name: value for name, value in raw.items() if name != "x_factors"}
    raw["held"] = [{"year": year, "smoothed": Ref(f"figure/smoothed/{year}")} for year in past]
    if later:
        # A steady path has one X factor for all its years.
        steady = record.figures.get("x_factor")
        raw["x_factors"] = [{"year": y, "x": Ref(steady or f"figure/x/{y}")} for y in later]
    return raw


def price_list(raw: Raw, record: Record) -> Raw:
    for name in PRICE_TABLES:
        for path, row in _rows(raw, name):
            row["previous_price"] = Ref(record.input_node(f"{path}/price"))
    return raw


def proposal(raw: Raw, record: Record) -> Raw:
    """This year's prices and quantities become the previous ones. A link gives its value."""
    for path, row in _rows(raw, "prices"):
        if isinstance(row["proposed_price"], dict):
            row["previous_price"] = Ref(record.input_node(f"{path}/proposed_price"))
        linked = isinstance(row["quantity"], dict)
        published = Ref(record.input_node(f"{path}/quantity"))
        row["previous_quantity"] = published if linked else row["quantity"]
    return raw


def _rows(raw: Raw, name: str) -> list[tuple[str, Raw]]:
    typed = raw[name] if isinstance(raw.get(name), list) else []
    return [(f"{name}/{index}", row) for index, row in enumerate(typed)]
