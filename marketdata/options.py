"""The answers that settle what a file leaves open. Pages, the API and files all take these."""

from collections.abc import Mapping

from marketdata.errors import ReadError
from marketdata.spelling import quoted

Options = Mapping[str, str]

LABELS = {
    "sheet": "Sheet",
    "encoding": "Code page",
    "decimal": "Decimal mark",
    "dates": "Order of dates",
    "zone": "Time zone",
    "last_row": "Last row",
    "totals": "Rows marked as totals",
    "rates": "Rates",
    "column": "Column",
    "stamps": "What the times mark",
    "unit": "Unit",
    "first": "First day",
    "minutes": "Minutes in an interval",
    "day_starts": "When a day starts",
    "profile": "Profile",
    "area": "Profile area",
    "series": "Series",
    "columns": "What the columns hold",
    "meter": "Meter (NMI)",
    "flow": "Imports, exports or net",
}


def check_names(options: Options) -> None:
    """A misspelt option would leave its default in force unnoticed."""
    for name in options:
        if name not in LABELS:
            raise ReadError(
                f"{quoted(name)} is not an option for reading files. They are: {', '.join(LABELS)}."
            )
