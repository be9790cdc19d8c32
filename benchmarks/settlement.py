"""Settlement, from a CSV file's bytes to its finished result, against pandas reading that file."""

import io
import json
import sys

import numpy as np
import pandas as pd

from benchmarks.timing import best_seconds, report, set_up
from determinations.core import local
from marketdata.files import File
from marketdata.formats.liabilities import LABELS

INTERVALS_A_YEAR = 105_120


def liabilities(years: int) -> bytes:
    """Random intervals, with MW to three places and prices to AEMO's five, and some spikes."""
    random, count = np.random.default_rng(years), years * INTERVALS_A_YEAR
    columns = {"interval_end": pd.date_range("2021-01-01 00:05", periods=count, freq="5min")}
    for name in LABELS:
        if name.startswith("price"):
            columns[name] = np.minimum(random.lognormal(1, 2, count), 15_100).round(5)
        else:
            columns[name] = random.uniform(0, 8 if "self" in name else 60, count).round(3)
    return str(pd.DataFrame(columns).to_csv(index=False)).encode()


def determination(years: int) -> str:
    """The hardest terms: a new price each half-year, and peak and off-peak caps each quarter."""
    span = range(2021, 2021 + years)
    inputs = {
        "intervals": {"files": ["liabilities.csv"]},
        "quantity_basis": "maximum",
        "cap_mw": "30",
        "system_requirement_mw": "130",
        "caps": [
            {"quarter": f"{year}-Q{quarter}", "cap_mw": 20 + quarter, "peak_cap_mw": 30 + quarter}
            for year in span
            for quarter in (1, 2, 3, 4)
        ],
        "pricing_periods": [
            {
                "first_day": f"{year}-{first}",
                "last_day": f"{year}-{last}",
                "variable_price": price,
                "fixed_annual": "1010551",
            }
            for year in span
            for first, last, price in (("01-01", "06-30", "15.95"), ("07-01", "12-31", "17.2"))
        ],
    }
    component = {"key": "settlement", "kind": "safety-net-settlement", "inputs": inputs}
    return json.dumps({"title": "Benchmark", "components": [component]})


def settle(years: int, content: bytes) -> None:
    file = local.open_file(json.loads(determination(years)), lambda name: [File(name, content)])
    settled = file.calculate()["settlement"].record.figure("intervals").value
    assert settled == str(years * INTERVALS_A_YEAR)


def main() -> int:
    set_up()
    one, five = liabilities(1), liabilities(5)
    jobs = [lambda: pd.read_csv(io.BytesIO(one)), lambda: settle(1, one), lambda: settle(5, five)]
    # Taking turns keeps a busy spell on the machine from falling on one side of a ratio.
    rounds = [[best_seconds(job, 2) for job in jobs] for _ in range(8)]
    reading, year, years = map(min, zip(*rounds, strict=True))
    print(f"pandas reads a year in {reading:.3f} s.")
    print(f"Reading and settling take {year:.3f} s for a year, and {years:.3f} s for five.")
    met = [
        report("A year's settlement over pandas reading its CSV", year / reading, at_most=3),
        report("Five years' settlement over one's", years / year, at_most=6),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
