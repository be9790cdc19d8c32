"""When a region had a local FCAS requirement, and when one station was meeting it.

The frame has `interval_end`, `minutes`, and whichever of `local_requirement_mw`, `export_mw` and
`station_mw` the files have. A row with a blank is a gap.
"""

from collections.abc import Sequence

import pandas as pd

from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import settle
from marketdata.spelling import quoted
from marketdata.tables import Options, Table

LABELS = {
    "local_requirement_mw": "Local requirement (MW)",
    "export_mw": "Interconnector export (MW)",
    "station_mw": "Station enablement (MW)",
}
STAMP = ("interval_end", "interval ending", "SETTLEMENTDATE")


def _find(table: Table, name: str) -> int | None:
    headings = name, LABELS[name], LABELS[name].removesuffix(" (MW)")
    return None if table.find(*headings) is None else table.column(*headings)


def _recognises(table: Table) -> bool:
    return any(_find(table, name) is not None for name in ("local_requirement_mw", "station_mw"))


def _rows(table: Table) -> pd.DataFrame:
    columns = {name: column for name in LABELS if (column := _find(table, name)) is not None}
    if not set(columns) - {"station_mw"}:
        raise ReadError(f"{table.name} has no local_requirement_mw or export_mw column.")
    for position, heading in enumerate(table.header):
        lacking = "station" in heading.lower() and "station_mw" not in columns
        if lacking and table.holds_values(position):
            raise ReadError(f"{table.name} has {quoted(heading)}. Did you mean “station_mw”?")
    return pd.DataFrame(
        {"interval_end": table.stamps(table.column(*STAMP))}
        | {name: table.numbers(column) for name, column in columns.items()}
    )


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    rows = pd.concat(map(_rows, tables), ignore_index=True)
    summary = Summary(rows=0, units={name: LABELS[name] for name in LABELS if name in rows})
    return ParsedData(settle(rows, list(summary.units), summary), summary)


LOCAL_REQUIREMENT = Format(
    "local-requirement", "Local FCAS requirement", _recognises, _read, rank=70
)
