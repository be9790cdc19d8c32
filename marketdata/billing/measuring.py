"""What each charge of a tariff is billed on, for many meters at once and without rounding."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from marketdata.billing.clock import Clock
from marketdata.billing.readings import Readings
from marketdata.billing.tariff import (
    CIRCUITS,
    CONTROLLED,
    DEMAND,
    EXPORT,
    FEED_IN,
    GENERAL,
    SUPPLY,
    Charge,
    Tariff,
)
from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.tables.nem12 import PER_KWH

Floats = NDArray[np.float64]
KWH = Fraction(1, PER_KWH)


class Measure(NamedTuple):
    """Whole numbers by meter and term. A quantity is the weighted sum of its terms."""

    terms: Floats
    weights: list[Fraction]

    def exact(self, meter: int) -> Decimal:
        parts = zip(self.terms[meter].tolist(), self.weights, strict=True)
        total = sum((int(term) * weight for term, weight in parts), Fraction(0))
        return Decimal(total.numerator) / total.denominator

    def quantities(self) -> Floats:
        return np.asarray(sum(self.terms[:, n] * float(w) for n, w in enumerate(self.weights)))


def spans_by_month(days: Times, span: str) -> dict[np.datetime64, Fraction]:
    """For each calendar month, how many days, months or years these days of it make."""
    shares = {}
    for month, count in zip(
        *np.unique(days.astype("datetime64[M]"), return_counts=True), strict=True
    ):
        length = ((month + 1).astype("datetime64[D]") - month).astype(int)
        shares[month] = Fraction(int(count), {"day": 1, "month": int(length), "year": 365}[span])
    return shares


class Measurer:
    """Tariffs often share their times, so each sum over the readings is made once."""

    def __init__(self, readings: Readings) -> None:
        self.readings = readings
        self._known: dict[tuple[Any, ...], Any] = {}

    def measure(self, tariff: Tariff) -> list[tuple[Charge, Measure]]:
        """Each charge, in the tariff's order. Refuses use that the tariff has no price for."""
        grids, found = tariff.grids, {}
        for circuit in (GENERAL, CONTROLLED):
            if circuit in self.readings.circuits and circuit not in tariff.circuits:
                raise ReadError(f"{tariff.name} has no price for {CIRCUITS[circuit].lower()}.")
        setting = (tariff.region, tariff.clock, tariff.holidays)
        clock = self._once(("clock", *setting), lambda: Clock(self.readings.starts, *setting))
        try:
            for charge in tariff.asked:
                within = clock.within(grids[charge.name])
                if charge.basis.kind == DEMAND:
                    found[charge.name] = charge, self._demand(charge, within, clock)
                else:
                    found |= {c.name: (c, m) for c, m in self._usage(tariff, charge, within)}
        except ReadError as error:
            raise ReadError(f"{tariff.name}: {error}") from None
        for charge in (charge for charge in tariff.charges if charge.basis.kind == SUPPLY):
            spans = sum(spans_by_month(self.readings.days, charge.basis.span).values(), Fraction(0))
            found[charge.name] = charge, Measure(np.ones((len(self.readings.meters), 1)), [spans])
        return [found[charge.name] for charge in tariff.charges]

    def _once(self, key: tuple[Any, ...], work: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = work()
        return self._known[key]

    def _circuit(self, charge: Charge) -> tuple[str, Floats]:
        name = EXPORT if charge.circuit == FEED_IN else charge.circuit
        if name in self.readings.circuits:
            return name, self.readings.circuits[name]
        return name, np.broadcast_to(0.0, (len(self.readings.meters), 48 * len(self.readings.days)))

    def _usage(
        self, tariff: Tariff, period: Charge, within: NDArray[np.bool_]
    ) -> list[tuple[Charge, Measure]]:
        (name, values), days = self._circuit(period), self.readings.days
        by_day = values.reshape(len(values), len(days), 48)
        daily = self._once(
            ("daily", name, within.tobytes()),
            lambda: np.einsum("mdh,dh->md", by_day, within.reshape(-1, 48).astype(np.float64)),
        )
        months = days.astype("datetime64[M]").astype(np.int64)
        spans = {"day": days, "month": months, "quarter": months // 3, "bill": months * 0}
        firsts = np.unique(spans[period.block_span or tariff.block_span], return_index=True)[1]
        used = np.add.reduceat(daily, firsts, axis=1)
        # A seasonal period's threshold counts only the days of its season.
        in_season = np.asarray(tariff.grids[period.name].any(axis=(1, 2)))[months % 12]
        counts = np.add.reduceat(in_season.astype(np.int64), firsts)
        measures = []
        for charge, start, stop in tariff.blocks(period):
            low = counts * int(start * PER_KWH)
            part = (
                np.clip(used, low, np.inf if stop is None else counts * int(stop * PER_KWH)) - low
            )
            measures.append((charge, Measure(part.sum(axis=1, keepdims=True), [KWH])))
        return measures

    def _demand(self, charge: Charge, within: NDArray[np.bool_], clock: Clock) -> Measure:
        """Each month's highest half-hour in kW, times the part of that month that is billed."""
        name, values = self._circuit(charge)
        spans = spans_by_month(self.readings.days, charge.basis.span)

        def peaks() -> Floats:
            months = clock.times.astype("datetime64[M]")
            own = (values[:, within & (months == month)] for month in spans)
            return np.column_stack([each.max(axis=1, initial=0) for each in own])

        highest = self._once(("peaks", name, id(clock), within.tobytes()), peaks)
        return Measure(highest, [2 * KWH * share for share in spans.values()])
