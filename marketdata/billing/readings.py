"""Meters' half-hours over one span of days, with nothing missing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata import formats
from marketdata.billing.tariff import CONTROLLED, EXPORT, GENERAL
from marketdata.calendar import Times, half_hours
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.meters import HALF_HOURS, METER_DAYS, show_days, some
from marketdata.series import show_day
from marketdata.spelling import quoted
from marketdata.tables import nem12


@dataclass
class Readings:
    meters: list[str]
    days: Times
    # For general use, controlled load and exports, where there are any: whole milliwatt-hours, by
    # meter and half-hour.
    circuits: dict[str, NDArray[np.float64]]
    # Meters that were left out, and the days that each lacks.
    incomplete: dict[str, str] = field(default_factory=dict)

    @property
    def starts(self) -> Times:
        return half_hours(self.days)

    @property
    def span(self) -> str:
        return f"{show_day(self.days[0])} to {show_day(self.days[-1])}"

    def kwh(self, circuit: str) -> NDArray[np.float64]:
        """Each meter's total."""
        if circuit not in self.circuits:
            return np.zeros(len(self.meters))
        return np.asarray(self.circuits[circuit].sum(axis=1) / nem12.PER_KWH)

    @classmethod
    def of(
        cls,
        frame: pd.DataFrame,
        *,
        first: date | None = None,
        last: date | None = None,
        controlled: Sequence[str] = (),
        leave_out_incomplete: bool = False,
    ) -> "Readings":
        """From a `METER_DAYS` frame. The span defaults to the latest year of it.

        Imports are general use, but for the suffixes in `controlled`.
        """
        dated = frame["day"].to_numpy().astype("datetime64[D]")
        days = _span(dated, first, last)
        number, names = frame["meter"].factorize(sort=True)
        offsets = (dated - days[0]).astype(np.int64)
        usable = frame["whole"].to_numpy() & (offsets >= 0) & (offsets < len(days))
        imports = usable & frame["suffix"].str.startswith(nem12.IMPORT).to_numpy()
        held = np.unique(number[imports] * len(days) + offsets[imports])
        bounds = np.searchsorted(held, np.arange(len(names) + 1) * len(days))
        complete = np.diff(bounds) == len(days)
        incomplete = {
            names[n]: some(show_days(np.delete(days, held[bounds[n] : bounds[n + 1]] % len(days))))
            for n in np.flatnonzero(~complete)
        }
        if incomplete and not (leave_out_incomplete and complete.any()):
            (meter, lacking), *others = incomplete.items()
            more = f" Other meters that lack days: {some(m for m, _ in others)}." if others else ""
            raise ReadError(f"Meter {meter} has missing or incomplete readings on {lacking}.{more}")
        slots = (np.cumsum(complete) - 1)[number] * len(days) + offsets
        values, circuits = frame[HALF_HOURS].to_numpy(), {}
        for suffix, circuit in _circuits(frame, controlled).items():
            rows = np.flatnonzero(
                usable & complete[number] & (frame["suffix"] == suffix).to_numpy()
            )
            if circuit not in circuits:
                circuits[circuit] = np.zeros((complete.sum(), len(days) * 48))
            circuits[circuit].reshape(-1, 48)[slots[rows]] += values[rows]
        return cls(list(names[complete]), days, circuits, incomplete)


def _span(dated: Times, first: date | None, last: date | None) -> Times:
    end = pd.Timestamp(last or dated.max())
    year_before = end + pd.Timedelta(days=1) - pd.DateOffset(years=1)
    start = pd.Timestamp(first) if first else max(year_before, pd.Timestamp(dated.min()))
    if start > end:
        runs = f"{show_day(dated.min())} to {show_day(dated.max())}"
        raise ReadError(f"There are no days to bill: the readings run from {runs}.")
    return np.arange(np.datetime64(start.date()), np.datetime64(end.date()) + 1)


def _circuits(frame: pd.DataFrame, controlled: Sequence[str]) -> dict[str, str]:
    circuits = {
        suffix: GENERAL if suffix.startswith(nem12.IMPORT) else EXPORT
        for suffix in sorted(frame["suffix"].unique())
    }
    imports = [suffix for suffix, circuit in circuits.items() if circuit == GENERAL]
    for suffix in controlled:
        if suffix.upper() not in imports:
            raise ReadError(
                f"No meter has an import channel {quoted(suffix)}, only {', '.join(imports)}."
            )
        circuits[suffix.upper()] = CONTROLLED
    return circuits


def read_meter(
    files: Iterable[File],
    *,
    meter: str = "",
    first: date | None = None,
    last: date | None = None,
    controlled: Sequence[str] = (),
) -> Readings:
    """One meter's readings from NEM12 files. `meter` is its NMI, where they hold several."""
    frame = formats.read(METER_DAYS, files).frame
    names = sorted(frame["meter"].unique())
    wanted = meter.strip().upper() or (names[0] if len(names) == 1 else "")
    if wanted not in names:
        raise ReadError(f"Say which meter to bill. The files have {some(names)}.")
    own = frame[frame["meter"] == wanted]
    return Readings.of(own, first=first, last=last, controlled=controlled)
