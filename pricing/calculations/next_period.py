"""The next regulatory period's raw inputs, once this one's last year has been decided.

Costs, rates and revenue are the new period's own, and are left blank. A `Ref` carries a number
over from this period's result.
"""

from typing import Any

from determinations.core.inputs.links import Raw
from marketdata.years import Year
from workings.record import Record, Ref

# Options and standing data, which outlast a period.
SMOOTHING_KEPT = ("anchor", "basis")
CAP_KEPT = ("cpi", "cpi_method", "forecast_cpi", "threshold")


def smoothing(raw: Raw, record: Record) -> Raw:
    years = _following(_years(record, "smoothed"))
    kept = {name: raw[name] for name in SMOOTHING_KEPT if name in raw}
    return kept | {"years": [{"year": year} for year in years], "decision_year": years[0]}


def revenue_cap(raw: Raw, record: Record) -> Raw:
    ended = _years(record, "tar")
    years = _following(ended)
    inputs = {name: raw[name] for name in CAP_KEPT if name in raw}
    for name in ("first_year_revenue", "x"):
        if isinstance(link := raw.get(name), dict):
            inputs[name] = link | {"figure": link["figure"].replace(ended[0], years[0])}
    inputs["years"] = [
        {"year": year} | _carried(record, "carried_true_up", f"figure/carried_true_up/{year}")
        for year in years
    ]
    still_open = [
        {"year": year, "allowed_revenue": Ref(f"figure/tar/{year}")}
        | _carried(record, "wacc", record.input_node(f"years/{position}/wacc"))
        for position, year in enumerate(ended)
        if f"closing_balance/{year}" not in record.figures
    ]
    if still_open:
        inputs["open_years"] = still_open
    return inputs | {"opening_balance": _balance(record), "decision_year": years[0]}


def _balance(record: Record) -> Ref:
    """What the last year to be closed carried forward, or what the account opened with."""
    closed = _years(record, "closing_balance")
    if not closed:
        return Ref(record.input_node("opening_balance"))
    label = f"Carried forward, {closed[-1]}"
    return Ref(next(name for name, node in record.nodes.items() if node.label == label))


def _years(record: Record, figure: str) -> list[Year]:
    names = (name.partition("/") for name in record.figures)
    return [Year(year) for name, _, year in names if name == figure and year]


def _following(years: list[Year]) -> list[str]:
    return [str(year.later(len(years))) for year in years]


def _carried(record: Record, column: str, node: str) -> dict[str, Any]:
    return {column: Ref(node)} if node in record.nodes else {}
