"""Reading ASX logs and NEM12, and billing many meters, against pandas. All data is generated."""

import io
import sys
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd

from benchmarks.timing import best_seconds, report
from determinations.core.inputs.datasets import Data, DatasetFiles
from hedging.calculations.prices import trades
from marketdata import formats
from marketdata.billing import Charge, Readings, Tariff, bill_meters
from marketdata.calendar import public_holidays
from marketdata.files import File
from marketdata.formats.meters import METER_DAYS
from retail import generated
from workings import Result

METERS, IN_PANDAS = 1000, 50
# Each tariff's peak hours, its peak and other rates in c/kWh, and its demand rate in $/kW/month.
TERMS = [(14 + n % 4, 19 + n % 3, 30 + n, 20 - n, 8 * (n % 2)) for n in range(10)]


def trade_logs() -> list[File]:
    if sys.argv[1:]:
        with zipfile.ZipFile(sys.argv[1]) as archive:
            return [File(name, archive.read(name)) for name in archive.namelist()]
    random, days = np.random.default_rng(1), pd.bdate_range("2025-01-01", "2025-12-31")
    return [File(f"{d:%F}.csv", generated.trade_log(f"{d:%F}", random, 30).encode()) for d in days]


def logs_against_pandas() -> bool:
    files = trade_logs()
    data = Data(DatasetFiles(files))
    ours = best_seconds(lambda: trades.from_files(Result(), data))
    theirs = best_seconds(lambda: pd.concat(pd.read_csv(io.BytesIO(f.content)) for f in files))
    return report(f"{len(files)} ASX logs, read and decoded, over pandas", ours / theirs, at_most=3)


def nem12_against_pandas(meters: int, per_half_hour: int) -> bool:
    file = File("meters.csv", generated.nem12(meters, per_half_hour).encode())
    columns = range(48 * per_half_hour + 7)

    def in_pandas() -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(file.content), names=columns, low_memory=False)

    # One meter takes milliseconds, so the two take turns, and a busy spell slows both.
    turns = [
        (best_seconds(lambda: formats.read(METER_DAYS, [file]), 3), best_seconds(in_pandas, 3))
        for _ in range(2 + 30 // meters)
    ]
    ours, theirs = np.min(turns, axis=0)
    what = f"A year of NEM12, {meters} × {30 // per_half_hour} minutes, over pandas"
    return report(what, ours / theirs, at_most=3)


def tariff(start: int, end: int, peak: int, other: int, demand: int) -> Tariff:
    times = f"working days {start}:00-{end}:00"
    charges = [
        Charge("Supply", "$/day", Decimal(1)),
        Charge("Peak", "c/kWh", Decimal(peak), times=times),
        Charge("Other", "c/kWh", Decimal(other), times="other times"),
        *([Charge("Demand", "$/kW/month", Decimal(demand), times=times)] if demand else []),
    ]
    return Tariff("Generated", tuple(charges), region="NSW1")


def pandas_loop(readings: Readings) -> list[list[float]]:
    """A meter and a tariff at a time, with the calendar laid out beforehand."""
    local = pd.DatetimeIndex(readings.starts, tz="Etc/GMT-10").tz_convert("Australia/Sydney")
    days_off = public_holidays("NSW1", local[0].date(), local[-1].date())
    working = (local.day_of_week < 5) & ~pd.Index(local.date).isin(days_off)
    year = pd.DataFrame({"hour": local.hour, "month": local.month, "working": working})
    bills = []
    for values in readings.circuits["general"][:IN_PANDAS]:
        frame, own = year.assign(kwh=values / 1e6), []
        for start, end, peak, other, demand in TERMS:
            in_peak = frame["working"] & frame["hour"].between(start, end - 1)
            cost = 365 + (frame["kwh"] * np.where(in_peak, peak, other)).sum() / 100
            if demand:
                cost += demand * 2 * frame[in_peak].groupby("month")["kwh"].max().sum()
            own.append(1.1 * cost)
        bills.append(own)
    return bills


def billing_against_pandas() -> bool:
    file = File("meters.csv", generated.nem12(METERS).encode())
    readings = Readings.of(formats.read(METER_DAYS, [file]).frame)

    def bill() -> np.ndarray:
        return bill_meters([tariff(*terms) for terms in TERMS], readings)

    if not np.allclose(bill().T[:IN_PANDAS], pandas_loop(readings), rtol=1e-12):
        sys.exit("The bills and the pandas loop disagree.")
    ratio = best_seconds(bill, 3) / best_seconds(lambda: pandas_loop(readings), 3)
    return report(f"{METERS:,} meters on 10 tariffs, over {IN_PANDAS} in pandas", ratio, at_most=1)


def main() -> int:
    """A zip of real logs may be given in place of the generated ones."""
    met = [logs_against_pandas()]
    met += [nem12_against_pandas(*size) for size in [(1, 6), (100, 1), (1, 1)]]
    return 0 if all([*met, billing_against_pandas()]) else 1


if __name__ == "__main__":
    sys.exit(main())
