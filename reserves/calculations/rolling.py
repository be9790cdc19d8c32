"""Next year's inputs from this year's. What belongs to one year is cleared, to be given afresh."""

from determinations.core.inputs.links import Raw
from marketdata.calendar import next_year
from marketdata.spelling import parse_date, parse_year
from reserves.calculations.price_index import later, read_quarter

ONE_YEARS = ("energy_gwh", "summer_peak_mw", "winter_peak_mw", "maintenance")
DATES = ("starts_on", "first_day", "last_day", "chart_day")
CHARGES = ("toll", "capacity_per_km", "commodity", "commodity_per_km")


def study(raw: Raw) -> Raw:
    """Dates move on only if the load moves with them. Otherwise they wait for a new load."""
    rolled = {name: value for name, value in raw.items() if name not in ONE_YEARS + DATES}
    if isinstance(nodes := raw.get("nodes"), list):
        rolled["nodes"] = [{n: v for n, v in row.items() if n not in ONE_YEARS} for row in nodes]
    if raw.get("starts_on"):
        for name in filter(raw.get, DATES):
            day = parse_date(raw[name])
            leap = (day.month, day.day) == (2, 29)
            rolled[name] = str(day.replace(year=day.year + 1, day=day.day - leap))
    return rolled


def escalation(raw: Raw) -> Raw:
    """Each cost keeps its own dollars. The forecast is given afresh."""
    rolled = {name: value for name, value in raw.items() if name != "forecast_inflation"}
    if raw.get("dollars_of"):
        rolled["dollars_of"] = later(read_quarter(str(raw["dollars_of"])), 4)
    return rolled


def transport(raw: Raw) -> Raw:
    """A route's typed charges keep this year's dollars, so that the index escalates them."""
    rolled, rows = escalation(raw), raw.get("inflation")
    if raw.get("dollars_of") and isinstance(routes := raw.get("routes"), list):
        rolled["routes"] = [_in_dollars_of(row, raw["dollars_of"]) for row in routes]
    if raw.get("year"):
        rolled["year"] = str(next_year(parse_year(str(raw["year"]))))
    if isinstance(rows, list) and rows:
        last = max(parse_year(str(row["year"])) for row in rows)
        rolled["inflation"] = [*rows, {"year": next_year(last)}]
    return rolled


def _in_dollars_of(route: Raw, quarter: str) -> Raw:
    typed = any(not isinstance(route.get(name), dict | None) for name in CHARGES)
    return route | {"dollars_of": route.get("dollars_of") or quarter} if typed else route


def payment(raw: Raw) -> Raw:
    """Prices, margins and capacities are one year's, unless they follow a link."""
    dated = ("intervals", "margin_", "capacity_")
    return {
        name: value
        for name, value in raw.items()
        if not name.startswith(dated) or (isinstance(value, dict) and "figure" in value)
    }


def margins(raw: Raw) -> Raw:
    """The samples' costs are one year's. A link to a study follows that study."""
    samples = raw.get("samples")
    linked = isinstance(samples, dict) and "from" in samples
    return {name: value for name, value in raw.items() if linked or name != "samples"}
