"""Next year's inputs from this year's.

Dates move on a year. A value that belongs to one year, such as a futures price or a forecast, is
cleared, so that it cannot pass for next year's.
"""

from datetime import date
from typing import Any

from determinations.core.inputs.links import Raw
from marketdata.calendar import next_year
from marketdata.spelling import parse_date, parse_quarter, parse_year

FORECASTS = ("energy_gwh", "peaks", "rooftop_mw")
SETTINGS = ("price_cap", "price_floor", "price_threshold", "administered_price")
BACKTEST = ("backtest_prices", "backtest_load", "backtest_year", "backtest_contracts")
YEARS_COSTS = ("ancillary", "rert", "rert_cost", "rert_energy_mwh")


def prices(raw: Raw) -> Raw:
    if raw.get("weighting") == "year-ahead":
        return _without(raw, "cut_off", "trades")
    return _moved(_without(raw, "previous", "untraded_caps", "broker"), "cut_off")


def market(raw: Raw) -> Raw:
    rolled = _without(raw, "holidays", *FORECASTS)
    if str(raw.get("price_settings")).lower() in ("true", "yes", "y", "1"):
        rolled = _without(rolled, *SETTINGS)
    if isinstance(raw.get("profiles"), list):
        rolled = _cleared(rolled, "profiles", "rooftop_mw")
    return _moved(rolled, "history_from", "history_to")


def wholesale(raw: Raw) -> Raw:
    rolled = _moved(_without(raw, "holidays", "obligations", *BACKTEST))
    if isinstance(rows := raw.get("quarters"), list):
        # A row with typed volumes keeps only its quarter, and so asks for next year's.
        rolled["quarters"] = [
            ({} if any(name.endswith("_mw") for name in row) else row)
            | {"quarter": _next_quarter(row["quarter"])}
            for row in rows
        ]
    elif rows:
        rolled["quarters"] = [{}]
    return rolled


def prudential(raw: Raw) -> Raw:
    rolled = _cleared(raw, "seasons", "price", "risk_factor", "os_volatility", "pm_volatility")
    return _cleared(rolled, "products", "price", "proportion")


def energy(raw: Raw) -> Raw:
    rolled = {name: value for name, value in raw.items() if not name.startswith("previous_")}
    rolled = _without(_links_only(rolled, *YEARS_COSTS), "ancillary_weeks", "certificates")
    rolled = _cleared(
        rolled, "classes", "wec", "prudential", "dlf", "mlf", "loss_factor", "previous"
    )
    rolled = _cleared(rolled, "fees", "amount", "previous", "per_connection")
    if raw.get("class_ancillary"):
        rolled = {"class_ancillary": [{}]} | _cleared(rolled, "class_ancillary", "amount")
    rolled = _cleared(rolled, "connection_points", "mlf", "energy_mwh")
    if isinstance(raw["certificates"], list):
        known = {(row["scheme"], parse_year(str(row["year"]))): row for row in raw["certificates"]}
        wanted = [(scheme, next_year(year)) for scheme, year in known]
        rolled["certificates"] = [known.get((s, y), {"scheme": s, "year": y}) for s, y in wanted]
    return rolled


def _cleared(raw: Raw, table: str, *columns: str) -> Raw:
    """A table keeps its rows' names and links. One that came from files goes altogether."""
    if not isinstance(raw.get(table), list):
        return _without(raw, table)
    return raw | {table: [_links_only(row, *columns) for row in raw[table]]}


def _links_only(raw: Raw, *names: str) -> Raw:
    return _without(raw, *(name for name in names if not isinstance(raw.get(name), dict)))


def _without(raw: Raw, *names: str) -> Raw:
    return {name: value for name, value in raw.items() if name not in names}


def _moved(raw: Raw, *dates: str) -> Raw:
    moved: dict[str, Any] = {name: _next_date(raw[name]) for name in dates if raw.get(name)}
    if raw.get("year"):
        moved["year"] = next_year(parse_year(str(raw["year"])))
    if isinstance(raw.get("contracts"), list):
        moved["contracts"] = [{"quarter": _next_quarter(r["quarter"])} for r in raw["contracts"]]
    return raw | moved


def _next_quarter(text: str) -> str:
    quarter = parse_quarter(text)
    return next_year(quarter[:4]) + quarter[4:]


def _next_date(text: str) -> str:
    day = parse_date(text)
    return str(date(day.year + 1, day.month, min(day.day, 28) if day.month == 2 else day.day))
