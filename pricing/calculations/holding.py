"""What next year's inputs must hold just as it was published. A `Ref` carries each number."""

from determinations.core.inputs.links import Raw
from marketdata.years import Year
from pricing.calculations.next_period import years_of
from pricing.calculations.revenue_cap.inputs import ACCOUNTS
from pricing.calculations.rolling import PRICE_TABLES
from workings.record import Cell, Record, Ref


def _given(record: Record, name: str) -> Cell:
    return next((entry.cell for entry in record.inputs if entry.name == name), "")


def revenue_cap(raw: Raw, record: Record) -> Raw:
    """A mid-year true-up rested on an estimate, which next year's actual will replace."""
    decided = record.scope.year
    if _given(record, "account") == ACCOUNTS["mid-year"] and isinstance(raw["years"], list):
        for row in raw["years"]:
            if Year.parse(row["year"]) == decided:
                row["decided_true_up"] = Ref(f"figure/true_up/{decided}")
    return raw


def smoothing(raw: Raw, record: Record) -> Raw:
    """The annual update leaves only the new year's X factor to be solved."""
    # Linked building blocks move with the cost of debt, and would restate the published years.
    linked = any(entry.name == "years" and entry.component for entry in record.inputs)
    if (_given(record, "annual_update") or ("Yes" if linked else "No")) != "Yes":
        return raw
    decided, years = Year(record.scope.year), years_of(record, "smoothed")
    past = [str(year) for year in years if year <= decided]
    later = [str(year) for year in years if year > decided.later()]
    raw = {name: value for name, value in raw.items() if name != "x_factors"}
    raw["held"] = [{"year": year, "smoothed": Ref(f"figure/smoothed/{year}")} for year in past]
    if later:
        raw["x_factors"] = [{"year": year, "x": Ref(f"figure/x/{year}")} for year in later]
    return raw


def price_list(raw: Raw, record: Record) -> Raw:
    for name in PRICE_TABLES:
        for path, row in _rows(raw, name):
            row["previous_price"] = Ref(record.input_node(f"{path}/price"))
    return raw


def proposal(raw: Raw, record: Record) -> Raw:
    """A link would give next year's price as the previous one too."""
    for path, row in _rows(raw, "prices"):
        if isinstance(row["proposed_price"], dict):
            row["previous_price"] = Ref(record.input_node(f"{path}/proposed_price"))
    return raw


def _rows(raw: Raw, name: str) -> list[tuple[str, Raw]]:
    typed = raw[name] if isinstance(raw.get(name), list) else []
    return [(f"{name}/{index}", row) for index, row in enumerate(typed)]
