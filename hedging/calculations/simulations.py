"""Simulated years of price and load: what a market simulation gives and a hedge is costed on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from determinations.core.inputs.links import Arrays, LazyArrays
from hedging.calculations import five_minute
from marketdata.calendar import Times, quarter_span, quarters_between
from marketdata.formats.simulations import LOAD_PREFIX
from marketdata.series import MINUTE, show_stamp
from workings import Refusal

Floats = NDArray[np.floating[Any]]


@dataclass
class Simulations:
    """A simulation pairs a demand set with an outage set, and they are in order of demand set.

    `price` has a row for each simulation. Each of `loads` has a row for each demand set.
    """

    starts: Times
    price: Floats
    loads: Mapping[str, Floats]
    # For each simulation, the row of a load that holds its demand set.
    load_row: NDArray[np.int64]
    # For each simulation, the numbers that its demand set and its outage set go by.
    sets: Floats
    # Where caps pay on five-minute prices, what each band of half-hourly price adds.
    excess: Floats | None = None

    @property
    def hours(self) -> float:
        """The length of one interval."""
        return float((self.starts[1] - self.starts[0]) / np.timedelta64(1, "h"))

    @cached_property
    def quarters(self) -> dict[str, slice]:
        return quarter_slices(self.starts)

    def names(self) -> list[str]:
        return [
            f"Demand set {demand:.15g}, outage set {outage:.15g}" for demand, outage in self.sets
        ]

    def by_demand_set(self) -> Iterator[tuple[int, Floats]]:
        """Each row of load, and its simulations' prices. Work this size stays in the cache."""
        return enumerate(np.split(self.price, np.flatnonzero(np.diff(self.load_row)) + 1))

    def price_times(self, load: Floats) -> Floats:
        """For each simulation, the sum over intervals of price × load."""
        sums = [_dot(price, load[row]) for row, price in self.by_demand_set()]
        return np.concatenate(sums)

    def contract_hours(self, peak: np.ndarray) -> dict[str, dict[str, float]]:
        """By quarter, then product."""
        hours = {}
        for quarter, steps in self.quarters.items():
            flat = len(peak[steps]) * self.hours
            hours[quarter] = {"base": flat, "peak": peak[steps].sum() * self.hours, "cap": flat}
        return hours

    def payouts(self, peak: np.ndarray, strike: float) -> dict[str, dict[str, Floats]]:
        """By quarter, then product: the floating side of 1 MW in each simulation, in dollars."""
        sums = {}
        for quarter, steps in self.quarters.items():
            price = self.price[:, steps]
            sums[quarter] = {
                "base": price.sum(axis=1, dtype=np.float64) * self.hours,
                "peak": _dot(price, peak[steps]) * self.hours,
                "cap": cap_payouts(price, strike, self.excess) * self.hours,
            }
        return sums

    def to_arrays(self) -> dict[str, Any]:
        return {
            "starts": self.starts,
            "price": self.price,
            "load_row": self.load_row,
            "sets": self.sets,
            "profiles": np.array(list(self.loads)),
            **{f"load_{index}": load for index, load in enumerate(self.loads.values())},
            **({} if self.excess is None else {"excess": self.excess}),
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Simulations":
        """A profile's load is read only when it is asked for."""
        stored = {str(name): f"load_{index}" for index, name in enumerate(arrays["profiles"])}
        loads = LazyArrays(stored, lambda name: arrays[stored[name]])
        return cls(
            arrays["starts"],
            arrays["price"],
            loads,
            arrays["load_row"],
            arrays["sets"],
            arrays.get("excess"),
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each interval of each simulation, in the columns that an import takes."""
        steps, ends = len(self.starts), self.starts + (self.starts[1] - self.starts[0])
        columns = {
            "demand_set": np.repeat(self.sets[:, 0], steps),
            "outage_set": np.repeat(self.sets[:, 1], steps),
            "interval_end": np.tile(ends.astype("datetime64[s]"), len(self.sets)),
            "price": self.price.ravel(),
        }
        loads = {name: load[self.load_row].ravel() for name, load in self.loads.items()}
        return pd.DataFrame(columns | loads)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "Simulations":
        """Imported simulations, which must cover whole quarters."""
        steps = frame["interval_end"].nunique()
        ends = frame["interval_end"].to_numpy()[:steps].astype("datetime64[m]")
        starts = ends - (ends[1] - ends[0])
        _check_whole_quarters(starts[0], ends[-1])
        sets = frame[["demand_set", "outage_set"]].to_numpy()[::steps]
        _, firsts, load_row = np.unique(sets[:, 0], return_index=True, return_inverse=True)
        loads = {}
        for column in frame.columns[frame.columns.str.startswith(LOAD_PREFIX)]:
            name, load = (
                column.removeprefix(LOAD_PREFIX),
                frame[column].to_numpy().reshape(-1, steps),
            )
            loads[name] = load[firsts]
            if (differs := (loads[name][load_row] != load).any(axis=1)).any():
                raise Refusal(
                    f"The column {name} differs between the outage sets of demand set "
                    f"{sets[differs.argmax(), 0]:.15g}. A demand set has one load. Remove the "
                    "column if it is not a load.",
                    "simulations",
                )
        return cls(starts, frame["price"].to_numpy().reshape(-1, steps), loads, load_row, sets)


def cap_payouts(price: Floats, strike: float, excess: Floats | None) -> Floats:
    """For each row, the sum over its intervals of what a cap pays."""
    rows, columns = np.divmod(np.flatnonzero(price > strike), price.shape[1])
    sums = np.bincount(rows, price[rows, columns].astype(np.float64) - strike, len(price))
    return np.asarray(sums if excess is None else sums + five_minute.summed(price, excess), float)


def _dot(rows: Floats, weights: np.ndarray) -> Floats:
    # Unlike a matrix product, this sums in double precision with no copy and no threads.
    return np.asarray(np.einsum("ij,j->i", rows, weights.astype(np.float64), dtype=np.float64))


def quarter_slices(starts: Times) -> dict[str, slice]:
    first, last = (moment.astype("datetime64[D]") for moment in (starts[0], starts[-1]))
    slices = {}
    for quarter in quarters_between(first.item(), (last + 1).item()):
        bounds = np.searchsorted(starts, np.array(quarter_span(quarter), dtype=starts.dtype))
        slices[quarter] = slice(int(bounds[0]), int(bounds[1]))
    return slices


def _check_whole_quarters(start: np.datetime64, end: np.datetime64) -> None:
    for moment in (start, end):
        month = moment.astype("datetime64[M]")
        if (moment - month) // MINUTE or month.astype(int) % 3:
            raise Refusal(
                f"The simulations run from {show_stamp(start)} to {show_stamp(end)}, which is not "
                "whole quarters. Each stamp must be the end of its interval.",
                "simulations",
            )
