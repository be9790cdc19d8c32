"""Many small tables as one, since each pass over a table has a fixed cost."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

import numpy as np
import pyarrow as pa

from marketdata.tables.table import Table

_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[ T][\d:]+")


def stack(tables: Sequence[Table]) -> Iterator[Table]:
    """Neighbours with the same header are joined, if their spelling leaves nothing to settle."""
    for header, group in groupby(tables, _plain_header):
        alike = list(group)
        yield from [joined(alike)] if header and len(alike) > 1 else alike


def _plain_header(table: Table) -> list[str] | None:
    plain = table.decimal_point and not (table.sheet or table.report or table.asides())
    return table.header if plain and any(map(_YEAR_FIRST.fullmatch, table.row(0))) else None


def joined(tables: list[Table]) -> Table:
    """Tables with one header and one spelling. A fault still names its own file."""
    firsts = accumulate(map(len, tables), initial=0)
    return replace(
        tables[0],
        columns=[
            pa.chunked_array([chunk for table in tables for chunk in table.columns[n].chunks])
            for n in range(len(tables[0].header))
        ],
        lines=np.concatenate([table.lines for table in tables]),
        sources=[(first, table.name) for first, table in zip(firsts, tables, strict=False)],
    )
