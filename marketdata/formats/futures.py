"""ASX Energy's daily logs of trades, under either of their layouts of heading.

The frame has `date`, `time`, `code`, `volume` and `price`, and `file`, a number for each file.
Every row is kept, since like rows in one file are separate trades.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from marketdata.errors import Question, ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import show_day
from marketdata.spelling import quoted
from marketdata.tables import Options, Table
from marketdata.tables.stacking import joined

PRICE = ("price_doll_mwh", "price_$_MWh")
CODE = "[A-Z]+[0-9][A-Z0-9]*"
TIME = ("time_aedt", "time_aest", "time")


def recognises(table: Table) -> bool:
    return not table.report and None not in (table.find("code"), table.find(*PRICE))


def _days(table: Table) -> np.ndarray:
    column = table.column("date")
    written, rows = table.distinct(column)
    days = []
    for number, text in enumerate(written):
        try:
            days.append(table.stamp(text).date())
        except Question:
            raise
        except ReadError as error:
            raise table.fault(int((rows == number).argmax()), column, str(error)) from None
    return np.asarray(np.array(days, dtype="datetime64[s]")[rows])


def _rows(tables: list[Table], numbers: list[int]) -> pd.DataFrame:
    table = joined(tables) if tables[1:] else tables[0]
    time, codes = table.find(*TIME), pc.utf8_upper(table.cells(table.column("code")))
    if (row := pc.index(pc.match_substring_regex(codes, f"^{CODE}$"), False).as_py()) >= 0:
        message = f"{quoted(codes[row].as_py())} is not a code, such as BQU2025."
        raise table.fault(row, table.column("code"), message)
    frame = pd.DataFrame(
        {
            "date": _days(table),
            "time": "" if time is None else table.text(time),
            "code": codes.to_pandas(),
            "file": np.repeat(numbers, [len(each) for each in tables]),
        }
    )
    for name, column in [("volume", table.column("volume")), ("price", table.column(*PRICE))]:
        frame[name] = values = table.numbers(column)
        if (bad := ~(values >= 0)).any():
            raise table.fault(int(bad.argmax()), column, "this needs a number, 0 or more.")
    return frame


def _is_plain(table: Table) -> bool:
    """Whether its first row shows that neither its dates nor its numbers are in doubt."""
    day = table.columns[table.column("date")][0].as_py()
    return table.separator == "," and day[:4].isdigit() and day[4:5] == "-"


def read(tables: Sequence[Table], options: Options) -> ParsedData:
    alike = defaultdict(list)
    for number, table in enumerate(tables):
        alike[tuple(table.header) if _is_plain(table) else number].append(number)
    frames = [_rows([tables[n] for n in numbers], numbers) for numbers in alike.values()]
    frame = pd.concat(frames, ignore_index=True)
    days = frame["date"].to_numpy()
    summary = Summary(rows=len(frame), units={"volume": "Volume of a trade (lots)"})
    summary.span = f"{show_day(days.min())} to {show_day(days.max())}"
    summary.note(f"{frame['code'].nunique():,} codes, on {frame['date'].nunique():,} days")
    if legs := int((frame["price"] == 0).sum()):
        summary.note(f"Rows at 0.00, which are legs of strips and never prices: {legs:,}")
    return ParsedData(frame, summary)


FUTURES_LOG = Format("futures-log", "ASX Energy trades", recognises, read, rank=5)
