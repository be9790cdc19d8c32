"""Next year's raw inputs from this year's.

No value that belongs to one year may pass into the next unnoticed. Each is cleared, so that the
calculation asks for it; or moved to its "previous" place; or listed as `carried`, which makes it a
doubt. A file's rows cannot be changed, so a file of such values is asked for again.
"""

import json
import re
from copy import deepcopy
from typing import Any

from determinations.core.inputs.links import Raw, references
from marketdata.spelling import parse_decimal, parse_year
from pricing.calculations import carried
from pricing.calculations.names import name_key
from pricing.calculations.period import later
from pricing.calculations.price_list import PARTS
from pricing.calculations.price_list.published import typed_mapping
from workings.record import Ref

# A proposal's inputs, and its tables' columns, that hold one year's amounts.
YEARLY_AMOUNTS = (
    "allowed_revenue", "cpi_change", "s", "pass_through", "unders_overs", "incentive", "carryover",
    "adjustment", "previous_aar", "previous_tar", "days",
)  # fmt: skip
YEARLY_COLUMNS = {
    "further_revenue": ["revenue"],
    "class_totals": ["previous_revenue", "revenue"],
    "stated_terms": ["share"],
}
PRICE_TABLES = (*PARTS, "metering", "parts")
QUOTED_COSTS = ("contractor", "contractor_escalation", "materials", "fleet", "other_costs")
USUAL_PERIOD_YEARS = 5
# The year that ends a figure's name, as in tar/2020-21.
YEAR_OF_FIGURE = r"(?<=/)(?:19|20)\d\d(?:-\d\d)?$"
_YEAR_IN_TEXT = re.compile(r"(?<!\d)20\d\d(?:[-–/](?:20)?\d\d)?(?!\d)")


class FormerLink(Ref):
    """A decided year's published value, in place of a link that the new year's row may take up."""

    link: Raw


def smoothing(raw: Raw) -> Raw:
    if not raw.get("decision_year") and (rows := _typed(raw, "years")):
        raw["decision_year"] = rows[0]["year"]
    return _advanced(raw, "decision_year")


def revenue_cap(raw: Raw) -> Raw:
    if raw.get("decision_year") and _choice(raw, "account") in ("mid-year", "two-years"):
        _ask_for_files_again(raw, "open_years", "years")
        estimated = later(parse_year(str(raw["decision_year"])), -1)
        for row in [*_typed(raw, "open_years"), *_typed(raw, "years")]:
            if row and _year(row) >= estimated:
                _clear_unless_linked(row, "actual_revenue")
    return _advanced(raw, "decision_year")


def average_cap(raw: Raw) -> Raw:
    raw = _advanced(raw, "decision_year")
    for row in _typed(raw, "years"):
        if _year(row) == raw.get("decision_year"):
            _clear_unless_linked(row, "energy_kwh")
    _ask_for_files_again(raw, "years")
    return raw


def pass_through(raw: Raw) -> Raw:
    """Adds the new year. The two before it were a forecast and an estimate, so must be replaced."""
    rows, parts = _typed(raw, "years"), _typed(raw, "cost_parts")
    _ask_for_files_again(raw, "years", "cost_parts")
    if not rows:
        return carried.remember(raw)
    last = _year(rows[-1])
    before, new = later(last, -1), _next(last)
    names = [part["part"] for part in parts if _year(part) == last]
    if len(rows) == 1 and "carried_true_up" in rows[0] and not {"wacc", "real_wacc"} & set(rows[0]):
        # Unders and overs that were stated are stated again.
        raw["years"], parts[:] = [{"year": new}], _blank_parts(new, names)
        return carried.remember(raw)
    unsettled = [row for row in (*rows, *parts) if _year(row) in (before, last)]
    if raw.get("interest"):
        for row in unsettled:
            _clear_unless_linked(row, "cost", "revenue", "amount")
    if _choice(raw, "interest") == "two-years":
        # Last year needs only its WACC, so its cost waits a year, until it is known.
        parts[:] = [part for part in parts if _year(part) != last]
        if rows[1:] and "cost" not in rows[-2] and before not in map(_year, parts):
            parts += _blank_parts(before, names)
    parts += _blank_parts(new, names)
    rows.append({"year": new})
    return carried.remember(raw, carried.typed(unsettled, "cost", "revenue", "amount"))


def _blank_parts(year: str, names: list[str]) -> list[Raw]:
    return [{"year": str(year), "part": name} for name in names]


def proposal(raw: Raw) -> Raw:
    """Prices and quantities stay as a start for the new ones. See `holding.proposal` too."""
    doubted = ["x"]
    if isinstance(raw.get("period_year"), str | int):
        counted = parse_decimal(str(raw["period_year"])) + 1
        raw["period_year"] = str(counted)
        doubted += ["period_year"] if counted > USUAL_PERIOD_YEARS else []
    if raw.get("days") is not None:
        raw["daily_counts"] = True
    _clear_unless_linked(raw, *YEARLY_AMOUNTS)
    bounds = _typed(raw, "cost_bounds")
    for table, amounts in (YEARLY_COLUMNS | {"cost_bounds": ["revenue"]}).items():
        _ask_for_files_again(raw, table)
        for row in _typed(raw, table):
            _clear_unless_linked(row, *amounts)
    rows = _typed(raw, "prices")
    for row in rows:
        _make_previous(row, "proposed_price")
    _move_links(raw | {"prices": [row | {"previous_price": None} for row in rows]})
    if raw.get("class_totals"):
        # The totals alone would pass for the whole proposal.
        _ask_for_files_again(raw, "prices")
    elif _is_file(raw, "prices"):
        del raw["prices"]
    return carried.remember(
        raw,
        carried.typed([raw], *doubted),
        carried.typed(bounds, "avoidable_cost", "standalone_cost"),
    )


def price_list(raw: Raw) -> Raw:
    """Typed prices are asked for again. So is a part from a file, or the total would lack it."""
    raw.pop("previous_parts", None)
    if _is_file(raw, "parts"):
        files = raw.pop("parts")
        options = {"columns": json.dumps(typed_mapping(raw))} | files.get("options", {})
        raw["previous_parts"] = files | {"options": options}
    for name in PRICE_TABLES:
        for row in _typed(raw, name):
            _make_previous(row, "price")
            _clear_unless_linked(row, "price")
    _ask_for_files_again(raw, *PRICE_TABLES)
    for row in _typed(raw, "columns"):
        row["heading"] = _YEAR_IN_TEXT.sub(_a_year_on, str(row["heading"]))
    return _advanced(raw, "year")


def _a_year_on(year: re.Match[str]) -> str:
    return re.sub(r"\d+", lambda digits: f"{int(digits[0]) + 1:02}"[-len(digits[0]) :], year[0])


def price_cap(raw: Raw) -> Raw:
    """Adds the next year to each service that ends in the year just decided."""
    if not (rows := _typed(raw, "prices")):
        return carried.remember(_advanced(raw, "decision_year"))
    priced = [row for row in rows if row.get("price") is not None]
    year = _next(raw.get("decision_year") or max(map(_year, priced or rows)))
    last_rows = {name_key(row["service"]): row for row in rows}.values()
    added = [
        {"service": row["service"], "year": year} | _next_x(row)
        for row in last_rows
        if _next(row["year"]) == year
    ]
    rows += added
    changes = None if raw.get("cpi") else raw.setdefault("years", [])
    if isinstance(changes, list) and year not in map(_year, changes):
        changes.append({"year": year})
    return carried.remember(raw | {"decision_year": year}, carried.typed(added, "x"))


def quoted_service(raw: Raw) -> Raw:
    """Adds a year of escalation. Whatever does not escalate is at last year's cost."""
    contractor = (
        "contractor" if raw.get("contractor_escalation") is None else "contractor_escalation"
    )
    stale = [*carried.typed([raw], contractor, "materials", "fleet", "other_costs")]
    if rows := _typed(raw, "escalation"):
        rows.append({"year": _next(rows[-1]["year"])} | _next_x(rows[-1]))
        stale += carried.typed(rows[-1:], "x")
    elif not raw.get("escalation"):
        stale += carried.typed(_typed(raw, "labour"), "rate")
        _ask_for_files_again(raw, "labour")
    _ask_for_files_again(raw, "escalation")
    if raw.get("cap") is not None:
        _clear_unless_linked(raw, "cap")
        raw["capped"] = True
    _move_links({name: raw.get(name) for name in ("cap", *QUOTED_COSTS)})
    return carried.remember(raw, stale)


def _next_x(row: Raw) -> Raw:
    """The X factor that a new year's row starts with: last year's, or its link moved on."""
    x = row.get("x")
    cell = {} if x is None else {"x": x.link if isinstance(x, FormerLink) else deepcopy(x)}
    _move_links(cell)
    return cell


def cost_of_capital(raw: Raw) -> Raw:
    """A rate typed ahead for the new year was a forecast, so the real one is asked for."""
    raw = _advanced(raw, "decision_year")
    if _is_file(raw, "debt"):
        del raw["debt"]
    elif rows := _typed(raw, "debt"):
        year = raw.get("decision_year") or _next(rows[-1]["year"])
        if same := [row for row in rows if _year(row) == year]:
            _clear_unless_linked(same[0], "rate")
        else:
            rows.append({"year": year})
    return carried.remember(raw)


def whole_period(raw: Raw) -> Raw:
    """For what is fixed at the reset, and only says which year is being decided."""
    return carried.remember(_advanced(raw, "decision_year"))


def _move_links(raw: Raw) -> None:
    for _, link in references(raw, "from"):
        link["figure"] = re.sub(YEAR_OF_FIGURE, lambda m: later(m[0]), link["figure"])


def _choice(raw: Raw, name: str) -> str:
    """A choice may be written as its label."""
    return str(raw.get(name) or "").strip().casefold().replace(" ", "-")


def _year(row: Raw) -> str:
    return parse_year(str(row["year"]))


def _next(year: Any) -> str:
    return later(parse_year(str(year)))


def _advanced(raw: Raw, name: str) -> Raw:
    return raw | {name: _next(raw[name])} if raw.get(name) else raw


def _typed(raw: Raw, name: str) -> list[Raw]:
    return raw[name] if isinstance(raw.get(name), list) else []


def _clear_unless_linked(raw: Raw, *names: str) -> None:
    for name in names:
        if not isinstance(raw.get(name), dict):
            raw.pop(name, None)


def _is_file(raw: Raw, name: str) -> bool:
    return isinstance(raw.get(name), dict) and "dataset" in raw[name]


def _ask_for_files_again(raw: Raw, *tables: str) -> None:
    """A blank row is refused, where a table that was simply dropped might go unnoticed."""
    raw |= {name: [{}] for name in tables if _is_file(raw, name)}


def _make_previous(row: Raw, price: str) -> None:
    """Unless `holding` has already put in the published value."""
    if not isinstance(row.get("previous_price"), Ref):
        row["previous_price"] = deepcopy(row[price])
