"""What AEMO dispatched: flows on interconnectors, and units' raise enablement.

Each frame has `station` (the interconnector's ID or the unit's DUID) and `interval_end`, with
`flow_mw`, or with `raise_6s`, `raise_60s` and `raise_5min`. Intervals are five minutes long. An
extract that keeps AEMO's headings is read as its own files are.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, check_grid, show_stamp
from marketdata.tables import Options, Table
from marketdata.tables.mms import INTERCONNECTORS, UNITS

KEYS = ["station", "interval_end"]
# A whole market's units are too many to name or to chart.
MOST_SHOWN = 10


class Layout(NamedTuple):
    report: str
    name_heading: str
    # AEMO's heading and our label, by the frame's column.
    columns: Mapping[str, tuple[str, str]]

    def recognises(self, table: Table) -> bool:
        if table.report:
            return table.report == self.report
        valued = any(table.find(heading) is not None for heading, _ in self.columns.values())
        return valued and table.find(self.name_heading) is not None

    def read(self, tables: Sequence[Table], options: Options) -> ParsedData:
        summary = Summary(rows=0, interval="5 minutes")
        rows = pd.concat(map(self._rows, tables), ignore_index=True)
        # During an intervention the pricing run's targets are never sent to any plant.
        sent = rows[rows["run"] == rows.groupby(KEYS)["run"].transform("max")]
        summary.leave_out(len(rows) - len(sent), "from the pricing run of an intervention")
        distinct = sent.drop(columns="run").drop_duplicates()
        summary.leave_out(len(sent) - len(distinct), "repeating an interval, counted once")
        if len(clashes := distinct[distinct.duplicated(KEYS)]):
            name, end = clashes.iloc[0][KEYS]
            raise ReadError(
                f"{name} has two different values in the interval ending {show_stamp(end)}."
            )
        frame = distinct.dropna().sort_values(KEYS, ignore_index=True)
        summary.leave_out(len(distinct) - len(frame), "with a blank value")
        if frame.empty:
            raise ReadError(f"{tables[0].name} has no row with all its values.")
        self._describe(frame, summary)
        return ParsedData(frame, summary)

    def _rows(self, table: Table) -> pd.DataFrame:
        at = table.column(self.name_heading)
        names = table.text(at).str.upper().to_numpy()
        if (blank := names == "").any():
            raise table.fault(int(blank.argmax()), at, "this is blank.")
        ends = table.stamps(table.column("SETTLEMENTDATE", "interval_end"))
        check_grid(ends, np.full(len(ends), 5))
        run = np.zeros(len(table))
        if table.report or table.find("INTERVENTION") is not None:
            run = table.numbers(at := table.column("INTERVENTION"))
            if (odd := ~np.isin(run, (0, 1))).any():
                raise table.fault(int(odd.argmax()), at, "this must be 0 or 1.")
        values = {
            n: table.numbers(table.column(heading)) for n, (heading, _) in self.columns.items()
        }
        return pd.DataFrame({"station": names, "interval_end": ends, "run": run, **values})

    def _describe(self, frame: pd.DataFrame, summary: Summary) -> None:
        ends, names = frame["interval_end"].to_numpy(), frame["station"].unique()
        summary.rows = len(frame)
        summary.span = f"{show_stamp(ends.min() - 5 * MINUTE)} to {show_stamp(ends.max())}"
        if len(names) > MOST_SHOWN:
            summary.note(f"Rows for {len(names):,} values of {self.name_heading}")
        else:
            summary.note(f"Rows for {', '.join(names)}")
            summary.units = {name: label for name, (_, label) in self.columns.items()}


_FLOWS = Layout(INTERCONNECTORS, "INTERCONNECTORID", {"flow_mw": ("MWFLOW", "Target flow (MW)")})
_ENABLEMENT = Layout(
    UNITS,
    "DUID",
    {
        "raise_6s": ("RAISE6SEC", "6 second raise (MW)"),
        "raise_60s": ("RAISE60SEC", "60 second raise (MW)"),
        "raise_5min": ("RAISE5MIN", "5 minute raise (MW)"),
    },
)
INTERCONNECTOR_FLOWS = Format(
    "interconnector-flows", "AEMO interconnector flows", _FLOWS.recognises, _FLOWS.read, rank=35
)
UNIT_DISPATCH = Format(
    "unit-dispatch", "AEMO unit dispatch", _ENABLEMENT.recognises, _ENABLEMENT.read, rank=35
)
