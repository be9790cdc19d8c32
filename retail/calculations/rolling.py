"""Next year's inputs from this year's.

What was published becomes last year's. A typed cost is cleared, so that it cannot pass for next
year's. Links, margins, times and typical customers are kept.
"""

from determinations.core.calculating.prices import input_rows
from determinations.core.inputs.links import Raw
from marketdata.years import Year
from retail.calculations.meters.inputs import PRICED
from workings.record import Record, Ref

COSTS = ("network", "energy", "retail", "environmental")


def hold_tariff(raw: Raw, record: Record) -> Raw:
    def figure(*path: str) -> Ref:
        return Ref(record.figures["/".join(path)])

    tables = {name: _rows(raw, record, name) for name in ("tariffs", "usage", "demand", "fixed")}
    for row, used in tables["tariffs"]:
        row["previous_supply"] = figure("supply", used["tariff"])
    for row, used in tables["demand"]:
        row["previous_rate"] = figure("demand", used["tariff"], used["charge"])
        row["previous_network"] = used["network"]
    return (
        raw
        | {name: [row for row, _ in rows] for name, rows in tables.items() if rows}
        | {
            "previous_usage": [
                {name: used[name] for name in ("tariff", "period", *COSTS) if name in used}
                | {"rate": figure("usage", used["tariff"], used["period"])}
                for _, used in tables["usage"]
            ],
            "previous_fixed": [
                {
                    "tariff": u["tariff"],
                    "cost": u["cost"],
                    "amount": figure("fixed", u["tariff"], u["cost"]),
                }
                for _, u in tables["fixed"]
            ],
            "previous_days": Ref(record.input_node("days")),
            "previous_gst": Ref(record.input_node("gst")),
        }
    )


def tariff(raw: Raw) -> Raw:
    rolled = _cleared(_cleared(raw, "usage", *COSTS), "demand", "network")
    rolled = _cleared(rolled, "fixed", "amount", "daily")
    # No two years running have a leap day.
    if str(rolled.get("days")) == "366":
        del rolled["days"]
    return _advanced(rolled)


def hold_feed_in(raw: Raw, record: Record) -> Raw:
    rows = [
        row | {"previous": Ref(record.figures[f"feed_in/{used['tariff']}/{used['period']}"])}
        for row, used in _rows(raw, record, "rates")
    ]
    return raw | {"rates": rows}


def feed_in(raw: Raw) -> Raw:
    return _advanced(_cleared(raw, "rates", "wholesale", "fees", "ancillary", "loss_factor"))


def hold_meters(raw: Raw, record: Record) -> Raw:
    tables = {name: _rows(raw, record, name) for name in PRICED}
    return raw | {
        name: [row | {"previous_price": used["price"]} for row, used in rows]
        for name, rows in tables.items()
        if rows
    }


def meters(raw: Raw) -> Raw:
    """A move between tariffs belongs to one year."""
    rolled = {name: value for name, value in raw.items() if name != "moving_from"}
    for name in PRICED:
        rolled = _cleared(rolled, name, "price")
    return rolled


def _rows(raw: Raw, record: Record, name: str) -> list[tuple[Raw, Raw]]:
    """Each row as it can be typed, and as it was used. Rows from files become typed ones."""
    given = raw.get(name)
    if isinstance(given, dict) and "from" in given:
        return []
    used: list[Raw] = [
        {c: cell for c, cell in row.items() if cell} for row in input_rows(record, name)
    ]
    typed = given if isinstance(given, list) else used
    return [(dict(row), cells) for row, cells in zip(typed, used, strict=True)]


def _cleared(raw: Raw, table: str, *columns: str) -> Raw:
    if not isinstance(raw.get(table), list):
        return dict(raw)
    rows = [
        {name: cell for name, cell in row.items() if name not in columns or isinstance(cell, dict)}
        for row in raw[table]
    ]
    return raw | {table: rows}


def _advanced(raw: Raw) -> Raw:
    return raw | {"year": str(Year.parse(raw["year"]).later())} if raw.get("year") else raw
