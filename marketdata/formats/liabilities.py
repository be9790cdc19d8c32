"""A buyer's five-minute FCAS liabilities, with its self provision and the prices if given.

The frame has `interval_end`, `liability_6s`, `liability_60s`, `liability_5min`, and whichever of
`self_*` and `price_*` the files have. A blank is NaN.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, settle
from marketdata.spelling import quoted
from marketdata.tables import Options, Table

SERVICES = {"6s": "6 second", "60s": "60 second", "5min": "5 minute"}
QUANTITIES = {
    "liability": ("liability", "MW"),
    "self": ("self provision", "MW"),
    "price": ("price", "$/MWh"),
}
LABELS = {
    f"{quantity}_{service}": f"{length} {words} ({unit})"
    for quantity, (words, unit) in QUANTITIES.items()
    for service, length in SERVICES.items()
}
REQUIRED = [f"liability_{service}" for service in SERVICES]
STAMP = ("interval_end", "interval ending", "SETTLEMENTDATE")
# A heading with one of these words is meant as an input, so it must not be passed over.
TELLING_WORDS = ("self", "price", "liabil", "rrp")


def _headings(name: str) -> tuple[str, ...]:
    label, _, unit = LABELS[name].partition(" (")
    return name, LABELS[name], label, f"{name} {unit}"


def _recognises(table: Table) -> bool:
    return any(table.find(*_headings(name)) is not None for name in REQUIRED)


def _rows(table: Table) -> pd.DataFrame:
    columns = {
        name: table.column(*_headings(name))
        for name in LABELS
        if name in REQUIRED or table.find(*_headings(name)) is not None
    }
    for position, heading in enumerate(table.header):
        if position not in columns.values() and any(w in heading.lower() for w in TELLING_WORDS):
            raise ReadError(
                f"{table.name} has an unknown column, {quoted(heading)}. "
                f"The columns are interval_end, {', '.join(LABELS)}."
            )
    return pd.DataFrame(
        {"interval_end": table.stamps(table.column(*STAMP))}
        | {name: table.numbers(column) for name, column in columns.items()},
        copy=False,
    )


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    rows = pd.concat(map(_rows, tables), ignore_index=True)
    values = [name for name in LABELS if name in rows]
    summary = Summary(rows=0, units={name: LABELS[name] for name in values})
    frame = settle(rows.assign(minutes=5), values, summary, keep_blanks=True)
    steps = np.diff(frame["interval_end"].to_numpy()) // MINUTE
    if len(steps) > 2 and steps.min() in (15, 30, 60) and not (steps % steps.min()).any():
        raise ReadError(
            f"{tables[0].name} has a row every {steps.min()} minutes. Liabilities are settled "
            "every 5 minutes."
        )
    for name in values:
        if blanks := frame[name].isna().sum():
            summary.notes.append(f"{LABELS[name]} is blank in {blanks:,} of the rows")
    return ParsedData(frame[["interval_end", *values]], summary)


LIABILITIES = Format(
    "liabilities",
    "FCAS liabilities",
    _recognises,
    _read,
    rank=60,
    priced_by=("market-reports", "dispatch-prices"),
)
