"""Next year's raw inputs from this year's.

What only the new year can supply, such as its cost or its CPI, is left blank, so that the
calculation asks for it and does not run on last year's number.
"""

import json
import re
from typing import Any

from determinations.core.inputs.links import Raw, references
from marketdata.spelling import parse_decimal, parse_year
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
_YEAR_IN_TEXT = re.compile(r"(?<!\d)20\d\d(?:[-–/](?:20)?\d\d)?(?!\d)")


def smoothing(raw: Raw) -> Raw:
    if not raw.get("decision_year") and (rows := _typed(raw, "years")):
        raw["decision_year"] = rows[0]["year"]
    return _advanced(raw, "decision_year")


def revenue_cap(raw: Raw) -> Raw:
    if raw.get("decision_year") and _choice(raw, "account") in ("mid-year", "two-years"):
        estimated = later(parse_year(str(raw["decision_year"])), -1)
        for row in [*_typed(raw, "open_years"), *_typed(raw, "years")]:
            if _year(row) >= estimated:
                _clear_unless_linked(row, "actual_revenue")
    return _advanced(raw, "decision_year")


def average_cap(raw: Raw) -> Raw:
    raw = _advanced(raw, "decision_year")
    for row in _typed(raw, "years"):
        if _year(row) == raw.get("decision_year"):
            _clear_unless_linked(row, "energy_kwh")
    return raw


def pass_through(raw: Raw) -> Raw:
    """An account that names its interest also has its estimates and forecasts asked for again."""
    if not (rows := _typed(raw, "years")):
        return raw
    last, parts = _year(rows[-1]), _typed(raw, "cost_parts")
    if len(rows) == 1 and "carried_true_up" in rows[0] and not {"wacc", "real_wacc"} & set(rows[0]):
        # Unders and overs that were stated are stated again.
        raw["years"] = [{"year": _next(last)}]
        return raw | ({"cost_parts": _blank_parts(parts, last)} if parts else {})
    if raw.get("interest"):
        unsettled = [last, later(last, -1)]
        for row in (row for row in rows if _year(row) in unsettled):
            _clear_unless_linked(row, "cost", "revenue")
        for part in (part for part in parts if _year(part) in unsettled):
            _clear_unless_linked(part, "amount")
    parts += _blank_parts(parts, last)
    if _choice(raw, "interest") == "two-years":
        # Last year needs only its WACC, so its cost can wait until it is known.
        parts[:] = [part for part in parts if _year(part) != last]
    rows.append({"year": _next(last)})
    return raw


def _blank_parts(parts: list[Raw], last: str) -> list[Raw]:
    return [{"year": _next(last), "part": part["part"]} for part in parts if _year(part) == last]


def proposal(raw: Raw) -> Raw:
    if isinstance(raw.get("period_year"), str | int):
        raw["period_year"] = str(parse_decimal(str(raw["period_year"])) + 1)
    if "days" in raw:
        raw["daily_counts"] = True
    _clear_unless_linked(raw, *YEARLY_AMOUNTS)
    for table, amounts in YEARLY_COLUMNS.items():
        if _is_file(raw, table):
            # Without the table, the tests would be wrong unnoticed. A blank row is asked for.
            raw[table] = [{}]
        for row in _typed(raw, table):
            _clear_unless_linked(row, *amounts)
    for row in _typed(raw, "cost_bounds"):
        _clear_unless_linked(row, "revenue")
    _move_links(raw | {"prices": []})
    _carry_prices(raw, "prices", "proposed_price")
    return raw


def price_list(raw: Raw) -> Raw:
    """Typed prices are asked for again. So is a part from a file, or the total would lack it."""
    raw.pop("previous_parts", None)
    if _is_file(raw, "parts"):
        files = raw.pop("parts")
        options = {"columns": json.dumps(typed_mapping(raw))} | files.get("options", {})
        raw["previous_parts"] = files | {"options": options}
    for name in PRICE_TABLES:
        if _is_file(raw, name):
            raw[name] = [{}]
            continue
        _carry_prices(raw, name, "price")
        for row in _typed(raw, name):
            _clear_unless_linked(row, "price")
    for row in _typed(raw, "columns"):
        row["heading"] = _YEAR_IN_TEXT.sub(_a_year_on, str(row["heading"]))
    return _advanced(raw, "year")


def _a_year_on(year: re.Match[str]) -> str:
    return re.sub(r"\d+", lambda digits: f"{int(digits[0]) + 1:02}"[-len(digits[0]) :], year[0])


def price_cap(raw: Raw) -> Raw:
    """Adds the next year to each service that ends in the year just decided."""
    if rows := _typed(raw, "prices"):
        priced = [row for row in rows if row.get("price") is not None]
        latest = max(parse_year(row["year"]) for row in priced or rows)
        year = _next(raw.get("decision_year") or latest)
        last_rows = {name_key(row["service"]): row for row in rows}.values()
        rows += [
            {"service": row["service"], "year": year} | _kept(row, "x")
            for row in last_rows
            if _next(row["year"]) == year
        ]
        changes = None if raw.get("cpi") else raw.setdefault("years", [])
        if isinstance(changes, list) and all(parse_year(row["year"]) != year for row in changes):
            changes.append({"year": year})
        raw["decision_year"] = year
    return raw


def quoted_service(raw: Raw) -> Raw:
    if rows := _typed(raw, "escalation"):
        rows.append({"year": _next(rows[-1]["year"])} | _kept(rows[-1], "x"))
    if "cap" in raw:
        _clear_unless_linked(raw, "cap")
        _move_links({"cap": raw.get("cap")})
        raw["capped"] = True
    return raw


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
    return raw


def whole_period(raw: Raw) -> Raw:
    """For what is fixed at the reset, and only says which year is being decided."""
    return _advanced(raw, "decision_year")


def _move_links(raw: Raw) -> None:
    for _, link in references(raw, "from"):
        link["figure"] = re.sub(r"(?<=/)\d{4}(-\d\d)?$", lambda m: later(m[0]), link["figure"])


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


def _kept(row: Raw, name: str) -> Raw:
    return {name: row[name]} if name in row else {}


def _carry_prices(raw: Raw, name: str, current: str) -> None:
    """This year's prices become the previous ones. A file's rows cannot, so the file goes."""
    if _is_file(raw, name):
        del raw[name]
    for row in _typed(raw, name):
        if not isinstance(row.get("previous_price"), Ref):
            row["previous_price"] = row[current]
