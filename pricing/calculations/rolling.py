"""Next year's raw inputs from this year's.

What only the new year can supply, such as its cost or its CPI, is left blank, so that the
calculation asks for it and does not run on last year's number.
"""

import re
from typing import Any

from determinations.core.inputs.links import Raw, references
from marketdata.spelling import parse_year
from pricing.calculations.period import later
from pricing.calculations.price_list import PARTS
from pricing.calculations.tariffs import name_key


def smoothing(raw: Raw) -> Raw:
    if not raw.get("decision_year") and (rows := _typed(raw, "years")):
        raw["decision_year"] = rows[0]["year"]
    return _advanced(raw, "decision_year")


def revenue_cap(raw: Raw) -> Raw:
    return _advanced(raw, "decision_year")


def pass_through(raw: Raw) -> Raw:
    if rows := _typed(raw, "years"):
        rows.append({"year": _next(rows[-1]["year"])})
    return raw


def proposal(raw: Raw) -> Raw:
    for name in ("allowed_revenue", "cpi_change", "s", "pass_through", "unders_overs"):
        _clear_unless_linked(raw, name)
    if _is_file(raw, "further_revenue"):
        # Without the table, prices would recover too little unnoticed. A blank row is asked for.
        raw["further_revenue"] = [{}]
    for row in _typed(raw, "further_revenue"):
        _clear_unless_linked(row, "revenue")
    for _, link in references(raw | {"prices": []}, "from"):
        link["figure"] = re.sub(r"(?<=/)\d{4}(-\d\d)?$", lambda m: later(m[0]), link["figure"])
    _carry_prices(raw, "prices", "proposed_price")
    return raw


def price_list(raw: Raw) -> Raw:
    for name in PARTS:
        _carry_prices(raw, name, "price")
    return _advanced(raw, "year")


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
        changes = raw.setdefault("years", [])
        if isinstance(changes, list) and all(parse_year(row["year"]) != year for row in changes):
            changes.append({"year": year})
        raw["decision_year"] = year
    return raw


def quoted_service(raw: Raw) -> Raw:
    if rows := _typed(raw, "escalation"):
        rows.append({"year": _next(rows[-1]["year"])} | _kept(rows[-1], "x"))
    return raw


def _next(year: Any) -> str:
    return later(parse_year(str(year)))


def _advanced(raw: Raw, name: str) -> Raw:
    return raw | {name: _next(raw[name])} if raw.get(name) else raw


def _typed(raw: Raw, name: str) -> list[Raw]:
    return raw[name] if isinstance(raw.get(name), list) else []


def _clear_unless_linked(raw: Raw, name: str) -> None:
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
        row["previous_price"] = row[current]
