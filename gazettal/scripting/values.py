"""Python's and pandas' values, as the determination file writes them."""

import math
import sys
from collections.abc import Mapping
from datetime import datetime, time
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.input_type import Spec
from marketdata.files import File
from marketdata.options import Options
from workings import Refusal

if TYPE_CHECKING:
    import pandas as pd


def as_raw(spec: Spec, value: Any, datasets: dict[str, DatasetFiles], options: Options) -> Any:
    """A series, or a long table, is added to `datasets` and read as a file of it would be."""
    if spec.columns and isinstance(value, list | tuple):
        return [as_row(spec, row, datasets, options) for row in value]
    # Whoever holds a DataFrame has imported pandas already.
    pandas = sys.modules.get("pandas")
    if not (pandas and isinstance(value, pandas.DataFrame | pandas.Series)):
        return _plain(value)
    frame = _with_index(value)
    if spec.columns and not getattr(spec, "bulk", False):
        return [as_row(spec, row, datasets, options) for row in frame.to_dict("records")]
    if spec.widget == "text":
        raise Refusal("This takes one value, and not a table or a series.")
    files = DatasetFiles([File("DataFrame.csv", frame.to_csv(index=False).encode())], options)
    datasets[files.id] = files
    return {"dataset": files.id}


def _with_index(value: "pd.DataFrame | pd.Series[Any]") -> "pd.DataFrame":
    """An index that has a name, or holds times, is a column like any other."""
    frame = value if value.ndim == 2 else value.to_frame()
    if frame.index.name is None and frame.index.dtype.kind == "M":
        raise Refusal(
            "Name the index, as interval_end or interval_start, to say what its times mark."
        )
    if repeated := frame.columns[frame.columns.duplicated()].tolist():
        raise Refusal(f"There are two columns named “{repeated[0]}”.")
    return frame.reset_index(drop=set(frame.index.names) <= {None, *frame.columns})


def as_row(table: Spec, row: Any, datasets: dict[str, DatasetFiles], options: Options) -> Any:
    """From a dict or a pandas Series. A missing cell is left blank, and is never zero."""
    if not hasattr(row, "items"):
        return _plain(row)
    import pandas as pd

    filled = {str(name): cell for name, cell in row.items() if pd.isna(cell) is not True}
    return {
        name: as_raw(table.columns[name], cell, datasets, options)
        if name in table.columns
        else _plain(cell)
        for name, cell in filled.items()
    }


def _plain(value: Any) -> Any:
    if isinstance(value, np.bool_):
        return bool(value)
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_plain, value)]
    if isinstance(value, Real | Decimal) and not math.isfinite(value):
        raise Refusal(f"{value} is not a number.")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return str(value.date())
    # A float's text is the shortest decimal that gives it, so 0.1 is 0.1.
    return str(value)
