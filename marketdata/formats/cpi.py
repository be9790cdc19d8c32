"""The consumer price index, from the ABS's time series workbooks or the RBA's table G1.

The frame has `quarter` (its last month, as `2019-12`), `index` (text, to keep its exact digits)
and `base` (the reference base as the file states it, or ""). The option `series` is a series ID.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from marketdata.calendar import Times
from marketdata.dates import read_month
from marketdata.errors import Question, ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import list_gaps
from marketdata.spelling import quoted
from marketdata.tables import Options, Table, heading_key, stamps

# Its column has the dates below it, and above it the labels of the rows that describe each series.
DATES = "Series ID"
ALL_GROUPS_AUSTRALIA = ("A2325846C", "GCPIAG")
# The ABS's all groups series of each capital city.
CITIES = {
    "Sydney": "A2325806K",
    "Melbourne": "A2325811C",
    "Brisbane": "A2325816R",
    "Adelaide": "A2325821J",
    "Perth": "A2325826V",
    "Hobart": "A2325831L",
    "Darwin": "A2325836X",
    "Canberra": "A2325841T",
}
MONTHLY = (
    "{name} holds a series whose frequency is {frequency}, not quarterly. A month's index is not "
    "its quarter's: from the December 2025 release, the quarterly CPI is in the ABS's Table 17."
)


def _recognises(table: Table) -> bool:
    # The ABS's index sheet has this heading too, over names.
    column = table.find(DATES)
    return column is not None and (column == 0 or table.holds_values(column))


def _stated(table: Table, column: int, *labels: str) -> str:
    """What the rows above the header say of one series."""
    at = table.column(DATES)
    rows = (r for r in table.preamble if max(at, column) < len(r) and heading_key(r[at]) in labels)
    return next((row[column].strip() for row in rows), "")


def _title(table: Table, column: int) -> str:
    parts = _stated(table, column, "", "description").split(";")
    return ", ".join(filter(None, map(str.strip, parts))) or table.header[column]


def _check_frequency(table: Table, column: int) -> None:
    frequency = _stated(table, column, "frequency").lower()
    if frequency and not frequency.startswith("quarter"):
        frequency = "monthly" if frequency.startswith("month") else quoted(frequency)
        raise ReadError(MONTHLY.format(name=table.name, frequency=frequency))


def _is_index(table: Table, column: int) -> bool:
    unit = _stated(table, column, "unit", "units").lower()
    return not unit or (unit.startswith("index") and "point" not in unit)


def _ask(tables: Sequence[Table], series: Sequence[str]) -> ReadError:
    choices = {}
    for table in tables:
        for column, heading in enumerate(table.header):
            if heading and column != table.column(DATES) and _is_index(table, column):
                _check_frequency(table, column)
                choices[heading] = _title(table, column)
    lack = f"{tables[0].name} does not have the series {' or '.join(series)}."
    return (
        Question(f"{lack} Which index is wanted?", "series", choices)
        if choices
        else ReadError(lack)
    )


def _months(table: Table) -> Times:
    column = table.column(DATES)
    months = [read_month(cell) for cell in table.text(column)]
    if all(months):
        return np.array(months, "datetime64[M]")

    def ends_quarters(readings: dict[str, Times]) -> list[str]:
        fitting = [order for order, times in readings.items() if _ends_quarters(times)]
        return fitting or list(readings)[:1]

    return stamps.read(table, column, judge=ends_quarters).astype("datetime64[M]")


def _ends_quarters(times: Times) -> bool:
    return bool((times.astype("datetime64[M]").astype(np.int64) % 3 == 2).all())


def _rows(table: Table, column: int, summary: Summary) -> pd.DataFrame:
    _check_frequency(table, column)
    if not _is_index(table, column):
        raise ReadError(f"{table.name}: the series {table.header[column]} is not an index number.")
    months = _months(table)
    if not _ends_quarters(months):
        raise ReadError(MONTHLY.format(name=table.name, frequency="monthly"))
    values = table.numbers(column)
    if (values <= 0).any():
        raise table.fault(int((values <= 0).argmax()), column, "an index must be above zero.")
    filled = ~np.isnan(values)
    summary.leave_out(int((~filled).sum()), "with no index for the quarter")
    unit = _stated(table, column, "unit", "units")
    base = re.search(r"[^,;:(]*\d\s*=\s*100(\.0)?", unit)
    return pd.DataFrame(
        {
            "quarter": months[filled].astype(str),
            "index": [f"{table.decimal(cell):f}" for cell in table.text(column)[filled]],
            "base": base[0].strip() if base else "",
            "value": values[filled],
        }
    )


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    series = [options["series"]] if options.get("series") else ALL_GROUPS_AUSTRALIA
    for table in tables:
        table.column(DATES)
    found = [(table, at) for table in tables if (at := table.find(*series)) is not None]
    if not found:
        raise _ask(tables, series)
    summary = Summary(rows=0, interval="A quarter", units={"index": "Consumer price index"})
    rows = pd.concat([_rows(table, column, summary) for table, column in found])
    if rows.empty:
        raise ReadError(f"{found[0][0].name} has no index numbers for {series[0]}.")
    bases = {re.sub(r"\W|\.0$", "", base): base for base in rows["base"].unique() if base}
    if len(bases) > 1:
        raise ReadError(
            f"The files have different reference bases: {' and '.join(bases.values())}."
        )
    frame = rows.drop_duplicates(["quarter", "value"]).sort_values("quarter", ignore_index=True)
    summary.leave_out(len(rows) - len(frame), "repeating a quarter, counted once")
    if len(clashes := frame[frame.duplicated("quarter", keep=False)]):
        raise ReadError(
            f"The {_show(clashes['quarter'].iloc[0])} has two different index numbers, "
            f"{' and '.join(clashes['index'][:2])}. The files may have different reference bases."
        )
    frame["base"] = next(iter(bases.values()), "")
    _describe(frame, summary)
    summary.notes = [f"{_title(*found[0])} ({found[0][0].header[found[0][1]]})", *bases.values()]
    return ParsedData(frame.drop(columns="value"), summary)


def _show(quarter: str) -> str:
    return f"{pd.Timestamp(quarter):%B quarter %Y}"


def _describe(frame: pd.DataFrame, summary: Summary) -> None:
    months = frame["quarter"].to_numpy(str).astype("datetime64[M]")
    missing = np.setdiff1d(np.arange(months[0], months[-1], 3), months).astype(str)
    summary.rows = len(frame)
    summary.span = f"{_show(str(months[0]))} to {_show(str(months[-1]))}"
    summary.gaps = list_gaps(map(_show, missing), len(missing))


CPI = Format("cpi", "Consumer price index", _recognises, _read, rank=80)
