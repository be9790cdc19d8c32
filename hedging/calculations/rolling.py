"""Next year's inputs from this year's.

Dates move on a year. A value that belongs to one year, such as a futures price or a forecast, is
cleared, so that it cannot pass for next year's.
"""

from datetime import date
from typing import Any

from determinations.core.inputs.links import Raw, is_link
from marketdata.calendar import next_year
from marketdata.spelling import parse_date, parse_quarter, parse_year

FORECASTS = ("energy_gwh", "peaks", "rooftop_mw")
SETTINGS = ("price_cap", "price_floor", "price_threshold", "administered_price")
BACKTEST = ("backtest_prices", "backtest_load", "backtest_year", "backtest_contracts")
FARM_SIZES = ("large_solar_mw", "wind_mw")
DISPATCH_DATES = ("calibrate_from", "calibrate_to", "backcast_from", "backcast_to", "history_to")
YEARS_COSTS = ("ancillary", "rert", "rert_cost", "rert_energy_mwh")


def prices(raw: Raw) -> Raw:
    if raw.get("weighting") == "year-ahead":
        return _without(raw, "cut_off", "trades")
    return _moved(_without(raw, "previous", "untraded_caps", "broker"), "cut_off")


def market(raw: Raw) -> Raw:
    rolled = _without(raw, "holidays", *FORECASTS, *SETTINGS)
    if raw.get("year") and any(map(raw.get, FARM_SIZES)):
        # Cleared, these would default to no farms. So they stay, and their year raises a doubt.
        rolled.setdefault("sizes_year", raw["year"])
    return _moved(_profiles_cleared(rolled), "history_from", "history_to")


def dispatch(raw: Raw) -> Raw:
    """The fleet stays, since each row has its dates. Both fuel prices are asked for again."""
    rolled = _without(raw, "forecasts", "peaks", "price_cap", "chart_day")
    rolled = _cleared(rolled, "fuels", "past_price", "price")
    return _moved(_profiles_cleared(rolled), *DISPATCH_DATES)


def wholesale(raw: Raw) -> Raw:
    rolled = _moved(_without(raw, "holidays", "obligations", *BACKTEST))
    if raw.get("contracts") and "contracts" not in rolled:
        # A blank row asks for prices, where no rows would take the simulation's.
        rolled["contracts"] = [{}]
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
    rolled = _links_only(rolled, *YEARS_COSTS, "ancillary_weeks", "certificates")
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


def _profiles_cleared(raw: Raw) -> Raw:
    typed = isinstance(raw.get("profiles"), list)
    return _cleared(raw, "profiles", "rooftop_mw") if typed else raw


def _cleared(raw: Raw, table: str, *columns: str) -> Raw:
    """A table keeps its rows' names and links. One that came from files goes altogether."""
    if not isinstance(raw.get(table), list):
        return _links_only(raw, table)
    return raw | {table: [_links_only(row, *columns) for row in raw[table]]}


def _links_only(raw: Raw, *names: str) -> Raw:
    return _without(raw, *(name for name in names if not is_link(raw.get(name))))


def _without(raw: Raw, *names: str) -> Raw:
    return {name: value for name, value in raw.items() if name not in names}


def _moved(raw: Raw, *dates: str) -> Raw:
    moved: dict[str, Any] = {name: _next_date(raw[name]) for name in dates if raw.get(name)}
    if raw.get("year"):
        moved["year"] = next_year(parse_year(str(raw["year"])))
    if isinstance(raw.get("contracts"), list):
        moved["contracts"] = [
            {"quarter": _next_quarter(row["quarter"])}
            | ({"region": row["region"]} if row.get("region") else {})
            for row in raw["contracts"]
        ]
    # A file of futures may cover next year too, but at last year's prices.
    return _links_only(raw, "contracts") | moved


def _next_quarter(text: str) -> str:
    quarter = parse_quarter(text)
    return next_year(quarter[:4]) + quarter[4:]


def _next_date(text: str) -> str:
    day = parse_date(text)
    return str(date(day.year + 1, day.month, min(day.day, 28) if day.month == 2 else day.day))
