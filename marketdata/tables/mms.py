"""AEMO's MMS layout: `C` rows are comments, and an `I` row names the `D` rows that follow it.

One file holds several tables, and an archive holds thousands of files. The rows of each table are
gathered from every file and parsed together.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.spelling import quoted
from marketdata.tables import delimited
from marketdata.tables.layout import is_value
from marketdata.tables.sniffing import Text, split
from marketdata.tables.table import Table, heading_key

# DREGION and TREGION are the daily reports' tables, which hold price and demand together.
DISPATCH = ("DISPATCH PRICE", "DISPATCH REGIONSUM", "DREGION")
TRADING = ("TRADING PRICE", "TRADING REGIONSUM", "TREGION")
ROOFTOP = "ROOFTOP ACTUAL"
INTERCONNECTORS, UNITS = "DISPATCH INTERCONNECTORRES", "DISPATCH UNIT_SOLUTION"
# Some tables have over a hundred columns, so only those that a format reads are kept.
KEPT = {
    "settlementdate", "intervaldatetime", "regionid", "intervention", "rrp", "totaldemand",
    "raise6secrrp", "raise60secrrp", "raise5minrrp", "power", "type",
    "interconnectorid", "mwflow", "duid", "raise6sec", "raise60sec", "raise5min",
}  # fmt: skip
_NOT_DATA = re.compile(rb'\n(?!D[,;\t|]|[ "]*[Dd][ "]*[,;\t|])([^\n]*)')


class Run(NamedTuple):
    """Consecutive `D` rows of one file."""

    file: str
    line: int
    length: int
    content: bytes


class Reports:
    def __init__(self, options: Options) -> None:
        self.options = options
        self._runs: dict[tuple[str, tuple[str, ...]], list[Run]] = defaultdict(list)
        self._unread: dict[str, str] = {}
        self._notes: list[str] = []

    def take(self, text: Text) -> bool:
        """Keep the tables of an MMS file. Returns False for any other file."""
        if not _is_mms([cells for _, cells in text.head]):
            return False
        if b"END OF REPORT" not in text.content[-2000:].upper():
            if text.ends_abruptly:
                raise ReadError(f"{text.name} is cut off: it stops before its END OF REPORT line.")
            self._notes.append(f"{text.name} has no END OF REPORT line, so rows may be missing")
        for header, run in _runs(text):
            if _report(header) in (*DISPATCH, *TRADING, ROOFTOP, INTERCONNECTORS, UNITS):
                self._runs[text.separator, header].append(run)
            else:
                self._unread[_report(header)] = text.name
        self._unread.setdefault("", text.name)
        return True

    def tables(self) -> list[Table]:
        if self._unread and not self._runs:
            held = ", ".join(filter(None, self._unread))
            raise ReadError(
                f"{self._unread['']} is an AEMO report with no rows of regional prices, demand or "
                "rooftop solar." + (f" It holds {quoted(held)}." if held else "")
            )
        return [self._table(*key, runs) for key, runs in self._runs.items()]

    def _table(self, separator: str, header: tuple[str, ...], runs: list[Run]) -> Table:
        kept = [1, 2, *(n for n, h in enumerate(header) if n > 3 and heading_key(h) in KEPT)]
        content = b"".join(run.content for run in runs)
        firsts = np.cumsum([0, *(run.length for run in runs)]).tolist()
        columns = delimited.parse_quickly(content, 0, separator, kept, len(header), firsts[-1])
        files = len({run.file for run in runs})
        table = Table(
            runs[0].file if files == 1 else f"{runs[0].file} (with {files - 1:,} more)",
            [header[column] for column in kept],
            columns or _parse_slowly(runs, separator, header, kept),
            np.concatenate([np.arange(r.line, r.line + r.length, dtype=np.int32) for r in runs]),
            self.options,
            separator=separator,
            decimal_point=separator == "," and not re.search(rb'"-?[\d.]+,\d+"', content[:100_000]),
            report=_report(header),
            sources=[(first, run.file) for first, run in zip(firsts, runs, strict=False)],
            notes=list(self._notes),
        )
        for column in (0, 1):
            names = pc.utf8_upper(table.cells(column))
            if (row := pc.index(pc.equal(names, table.header[column].upper()), False).as_py()) >= 0:
                raise ReadError(f"{table.where(row)} is not a row of the {table.report} table.")
        return table


def _is_mms(rows: list[list[str]]) -> bool:
    """Whether an `I` row of headings follows a `C` row, or is followed by its own `D` row."""
    for before, cells, after in zip([[""], *rows], rows, [*rows[1:], [""]], strict=False):
        if cells[0] in ("I", "i") and len(cells) > 4 and not any(map(is_value, cells[4:])):
            opened = before[0].upper() == "C" and before is rows[0]
            return opened or (after[0].upper() == "D" and after[1:3] == cells[1:3])
    return False


def _report(header: tuple[str, ...]) -> str:
    return " ".join(header[1:3]).upper().strip()


def _runs(text: Text) -> Iterator[tuple[tuple[str, ...], Run]]:
    content = b"\n" + text.content + (b"\n" if text.ends_abruptly else b"")
    header: tuple[str, ...] = ()
    start, line = 1, 1
    for match in _NOT_DATA.finditer(content):
        rows = content[start : match.start() + 1]
        if count := rows.count(b"\n"):
            if not header:
                raise ReadError(f"{text.name}, line {line} has no I row above to name its columns.")
            yield header, Run(text.name, line, count, rows)
        line += count
        for _, cells in split(text.name, match[1], text.separator):
            if cells[0].upper() == "I" and len(cells) > 4:
                header = tuple(cells)
            elif header and cells[0].upper().lstrip("\ufeff") != "C":
                raise ReadError(f"{text.name}, line {line} is not a C, I or D row.")
        start, line = match.end() + 1, line + 1


def _parse_slowly(
    runs: list[Run], separator: str, header: tuple[str, ...], kept: list[int]
) -> list[pa.ChunkedArray]:
    """For rows that a spreadsheet has padded unevenly, and to name a row that is damaged."""
    chunks: list[list[pa.Array]] = [[] for _ in kept]
    for run in runs:
        content = b"\n" * (run.line - 1) + run.content
        rows = split(run.file, content, separator, strict=True)
        columns, lines = delimited.gather(run.file, rows, list(header))
        if len(lines) != run.length:
            raise ReadError(f"{run.file} has a stray quotation mark after line {run.line - 1}.")
        for chunk, column in zip(chunks, kept, strict=True):
            chunk += columns[column].chunks
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]
