"""Basslink's flow and units' enablement, from AEMO's dispatch files."""

from collections.abc import Sequence

import pandas as pd

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import nearest
from marketdata.formats.dispatch_targets import INTERCONNECTOR_FLOWS, UNIT_DISPATCH
from marketdata.formats.local_requirement import LABELS, LOCAL_REQUIREMENT
from marketdata.parsed import Format, ParsedData
from marketdata.spelling import quoted
from marketdata.tables import Options, Table
from workings import Refusal

# Its flow is positive from Tasmania to Victoria.
BASSLINK = "T-V-MNSP1"


def _read_either(tables: Sequence[Table], options: Options) -> ParsedData:
    flows = any(map(INTERCONNECTOR_FLOWS.recognises, tables))
    return (INTERCONNECTOR_FLOWS if flows else LOCAL_REQUIREMENT).read(tables, options)


def _is_series(table: Table) -> bool:
    # Among all uploads a lone export column is taken for a load. Here it can only be Basslink's.
    export = table.find("export_mw", LABELS["export_mw"]) is not None
    return export or LOCAL_REQUIREMENT.recognises(table) or INTERCONNECTOR_FLOWS.recognises(table)


_SERIES = Format(
    "local-requirement-or-flows",
    f"{LOCAL_REQUIREMENT.title}” or “{INTERCONNECTOR_FLOWS.title}",
    _is_series,
    _read_either,
)


def read_series(data: Data) -> tuple[pd.DataFrame, bool]:
    """The frame of `LOCAL_REQUIREMENT`, and whether it is made from AEMO's flows."""
    frame = data.read(_SERIES).frame
    if "flow_mw" not in frame:
        return frame, False
    flow = _rows_of(frame, BASSLINK, data.path).rename(columns={"flow_mw": "export_mw"})
    return flow.reset_index().assign(minutes=5), True


def enablement(data: Data, units: Sequence[str], path: str) -> pd.DataFrame:
    """MW of each raise service from these units together, by the end of each interval that has
    them all. `path` is the input that names them.
    """
    frame = data.read(UNIT_DISPATCH).frame
    first, *others = (_rows_of(frame, name, path) for name in sorted({u.upper() for u in units}))
    # AEMO gives five decimal places, and a sum of floats must not add more.
    return sum(others, first).dropna().round(5)


def _rows_of(frame: pd.DataFrame, name: str, path: str) -> pd.DataFrame:
    rows = frame[frame["station"] == name]
    if rows.empty:
        hint = nearest(name, list(frame["station"].unique()))
        raise Refusal(f"The dispatch files have no rows for {quoted(name)}.{hint}", path)
    return rows.drop(columns="station").set_index("interval_end")
