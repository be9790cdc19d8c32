"""Simulations as CSV, in the layout that a wholesale cost imports."""

import csv
import io
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from pyarrow.csv import WriteOptions, write_csv

from determinations.core.inputs.links import Arrays
from determinations.exports.csv_files import as_text
from hedging.calculations.simulations import Simulations
from marketdata.formats.simulations import KEYS

FIXED_COLUMNS = [*KEYS, "price"]


def write_simulations(arrays: Arrays) -> Iterator[str]:
    """The header, then one simulation at a time, with every digit that was stored."""
    simulations = Simulations.from_arrays(arrays)
    names = [*FIXED_COLUMNS, *map(as_text, simulations.loads)]
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(names)
    yield header.getvalue()
    starts = simulations.starts
    ends = pa.array(np.char.replace((starts + (starts[1] - starts[0])).astype(str), "T", " "))
    options = WriteOptions(include_header=False, quoting_style="none")
    for price, row, sets in zip(
        simulations.price, simulations.load_row, simulations.sets, strict=True
    ):
        numbers = (np.full(len(price), int(number)) for number in sets)
        loads = (load[row] for load in simulations.loads.values())
        rows = io.BytesIO()
        write_csv(pa.table([*numbers, ends, price, *loads], names=names), rows, options)
        yield rows.getvalue().decode()
