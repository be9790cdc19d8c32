"""Reading files, against pandas and against a tenth of the rows."""

import io
import multiprocessing
import sys
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.timing import best_seconds, report
from marketdata import formats
from marketdata.files import File
from marketdata.formats.liabilities import LIABILITIES
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.formats.simulations import SIMULATIONS
from marketdata.parsed import Format

Work = Callable[[], object]
random = np.random.default_rng(0)


def as_file(frame: pd.DataFrame) -> File:
    content = io.BytesIO()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    content.write(",".join(frame.columns).encode() + b"\n")
    pyarrow.csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), content, options)
    return File("data.csv", content.getvalue())


def interval_ends(years: int, minutes: int) -> pd.DatetimeIndex:
    end = f"{2010 + years}-01-01"
    return pd.date_range("2010-01-01", end, freq=f"{minutes}min", inclusive="right", unit="s")


def amounts(count: int, mean: float) -> np.ndarray:
    return random.gamma(4, mean / 4, count).round(2)


def monthly_files(years: int, minutes: int) -> list[File]:
    ends = interval_ends(years, minutes)
    frame = pd.DataFrame(
        {
            "REGION": "QLD1",
            "SETTLEMENTDATE": ends.astype(str).str.replace("-", "/"),
            "TOTALDEMAND": amounts(len(ends), 6000),
            "RRP": amounts(len(ends), 80),
            "PERIODTYPE": "TRADE",
        }
    )
    months = frame.groupby((ends - pd.Timedelta(minutes=1)).to_period("M"))
    return [File("month.csv", as_file(rows).content.replace(b"\n", b"\r\n")) for _, rows in months]


def liabilities() -> list[File]:
    ends = interval_ends(1, 5)
    values = {f"liability_{service}": amounts(len(ends), 30) for service in ("6s", "60s", "5min")}
    return [as_file(pd.DataFrame({"interval_end": ends} | values))]


def simulations(demand_sets: int) -> list[File]:
    ends, count = interval_ends(1, 30), demand_sets * 11
    sets = np.repeat(np.arange(count), len(ends))
    columns = {
        "demand_set": sets // 11 + 1,
        "outage_set": sets % 11 + 1,
        "interval_end": np.tile(ends, count),
        "price": amounts(len(sets), 80),
        "load": amounts(len(sets), 900),
    }
    return [as_file(pd.DataFrame(columns))]


def in_turn(first: Work, second: Work, repeats: int) -> tuple[float, float]:
    """Each one's best time, taken alternately so that a drift in the machine's speed hits both."""
    timings = [(best_seconds(first, 1), best_seconds(second, 1)) for _ in range(repeats)]
    return min(pair[0] for pair in timings), min(pair[1] for pair in timings)


def against_pandas(
    what: str, format: Format, files: list[File], stamp: str, repeats: int = 5
) -> bool:
    def with_pandas() -> None:
        pd.concat(pd.read_csv(io.BytesIO(file.content), parse_dates=[stamp]) for file in files)

    ours, theirs = in_turn(partial(formats.read, format, files), with_pandas, repeats)
    return report(f"{what}, {ours:.3f} s, against pandas.read_csv", ours / theirs, at_most=2)


def peak_bytes(files: Sequence[File]) -> int:
    """Python's and NumPy's peak, plus Arrow's. Arrow's never falls, so this needs a new process."""
    tracemalloc.start()
    formats.read(PRICE_AND_DEMAND, files)
    return int(tracemalloc.get_traced_memory()[1] + pa.default_memory_pool().max_memory())


def main() -> int:
    one, ten = monthly_files(1, 5), monthly_files(10, 5)
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        small, large = pool.map(peak_bytes, [one, ten], chunksize=1)
    read = partial(formats.read, PRICE_AND_DEMAND)
    short, long = in_turn(partial(read, one), partial(read, ten), 10)
    aemo = {"Ten half-hourly years": monthly_files(10, 30), "Ten five-minute years": ten}
    met = [
        *(
            against_pandas(what, PRICE_AND_DEMAND, files, "SETTLEMENTDATE")
            for what, files in aemo.items()
        ),
        report("Time for ten times the rows", long / short, at_most=12),
        report(f"Memory for ten times the rows, {large / 1e6:.0f} MB", large / small, at_most=12),
        against_pandas("A year of liabilities", LIABILITIES, liabilities(), "interval_end", 25),
        against_pandas("550 simulations", SIMULATIONS, simulations(50), "interval_end", repeats=1),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
