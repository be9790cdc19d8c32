"""A tariff as a bill sees it: charges, what each is measured by, and when."""

import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from marketdata.billing import windows
from marketdata.errors import ReadError
from marketdata.spelling import quoted

GENERAL, CONTROLLED, EXPORT, FEED_IN = "general", "controlled", "export", "feed-in"
CIRCUITS = {
    GENERAL: "General use",
    CONTROLLED: "Controlled load",
    EXPORT: "Charge on exports",
    FEED_IN: "Credit for exports",
}
BLOCK_SPANS = {
    "day": "Each day",
    "month": "Each month",
    "quarter": "Each quarter",
    "bill": "The whole bill",
}
SUPPLY, USAGE, DEMAND = "supply", "usage", "demand"
MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SPANS = {
    "day": "day", "month": "month", "mth": "month", "year": "year", "yr": "year", "annum": "year",
    "pa": "year",
}  # fmt: skip
_COUNTED = {"customer", "connection", "nmi", "site", "meter", "per", ""}


class Basis(NamedTuple):
    """What a price is for, and the dollars that one of it comes to for a kWh, a kW or a span."""

    kind: str
    span: str
    dollars: Decimal


@lru_cache(maxsize=256)
def basis_of(unit: str) -> Basis:
    money, _, per = unit.lower().replace("¢", "c").replace(".", "").partition("/")
    words = [word for word in re.split("[/ ]", per) if word not in _COUNTED]
    dollars = {"$": Decimal(1), "c": Decimal("0.01")}.get(money.strip())
    if dollars and words in (["kwh"], ["mwh"]):
        return Basis(USAGE, "", dollars / 1000 if words == ["mwh"] else dollars)
    if dollars and words and words[-1] in _SPANS and words[:-1] in ([], ["kw"]):
        return Basis(DEMAND if words[:-1] else SUPPLY, _SPANS[words[-1]], dollars)
    raise ReadError(
        f"A price in {quoted(unit)} cannot be billed from kWh. Those that can are in $ or c for a "
        "day, month or year, for a kWh or MWh, or for a kW a day, month or year."
    )


@dataclass(frozen=True)
class Charge:
    """Prices exclude GST. A block takes the use of `block_of` past `above_kwh` a day."""

    name: str
    unit: str
    price: Decimal
    previous_price: Decimal | None = None
    times: str = ""
    circuit: str = GENERAL
    block_of: str = ""
    above_kwh: Decimal = Decimal(0)
    # A typical customer's kWh a year, by which a household's total can be shared among periods.
    typical_kwh: Decimal | None = None
    # For a period whose blocks do not fill over its tariff's span.
    block_span: str = ""

    @property
    def basis(self) -> Basis:
        return basis_of(self.unit)


@dataclass(frozen=True)
class Tariff:
    name: str
    charges: tuple[Charge, ...]
    gst: Decimal = Decimal("0.1")
    region: str | None = None
    clock: str = "local"
    block_span: str = "quarter"
    # None stands for the region's state-wide holidays.
    holidays: tuple[date, ...] | None = None

    def __post_init__(self) -> None:
        names = [charge.name for charge in self.charges]
        periods = [charge.name for charge in self.periods]
        for charge in self.charges:
            if names.count(charge.name) > 1:
                raise ReadError(f"{self.name} has two charges named {charge.name}.")
            if charge.basis.kind == SUPPLY and charge.times:
                raise ReadError(f"{self.name}, {charge.name} is a fixed charge, so has no times.")
            if not charge.block_of:
                continue
            if charge.block_of not in periods or charge.basis.kind != USAGE:
                raise ReadError(f"{self.name} has no period {charge.block_of} for a block in kWh.")
            if charge.times:
                raise ReadError(f"{self.name}, {charge.name} takes the times of {charge.block_of}.")
            starts = [c.above_kwh for c in self.charges if c.block_of == charge.block_of]
            if charge.above_kwh <= 0 or starts.count(charge.above_kwh) > 1:
                raise ReadError(
                    f"{self.name}, {charge.name} needs a threshold of its own, above 0."
                )

    @property
    def periods(self) -> list[Charge]:
        """The charges that divide use among them: those in kWh, less their further blocks."""
        return [c for c in self.charges if c.basis.kind == USAGE and not c.block_of]

    @property
    def asked(self) -> list[Charge]:
        """What typed use must give: kWh for each period, and kW for each demand charge."""
        return self.periods + [c for c in self.charges if c.basis.kind == DEMAND]

    @property
    def circuits(self) -> set[str]:
        return {charge.circuit for charge in self.periods}

    @property
    def has_previous(self) -> bool:
        return all(charge.previous_price is not None for charge in self.charges)

    def blocks(self, period: Charge) -> list[tuple[Charge, Decimal, Decimal | None]]:
        """A period's charges, each with the kWh a day at which it starts and stops."""
        further = sorted(
            (c for c in self.charges if c.block_of == period.name), key=lambda c: c.above_kwh
        )
        limits = [charge.above_kwh for charge in further]
        charges = [period, *(replace(charge, circuit=period.circuit) for charge in further)]
        return list(zip(charges, [Decimal(0), *limits], [*limits, None], strict=True))

    @cached_property
    def grids(self) -> dict[str, windows.Grid]:
        """When each period and demand charge applies. Refuses an overlap or a gap."""
        try:
            grids = {c.name: windows.grid_of(c.times) for c in self.asked if c.basis.kind == DEMAND}
            for circuit in (circuit for circuit in CIRCUITS if circuit in self.circuits):
                own = {c.name: c.times for c in self.periods if c.circuit == circuit}
                grids |= windows.divide(own, gaps_allowed=circuit == EXPORT)
        except ReadError as error:
            raise ReadError(f"{self.name}: {error}") from None
        return grids

    def season(self, charge: Charge) -> tuple[int, int]:
        """The months and the days of a common year in which a charge applies."""
        rest = charge.times == windows.OTHER_TIMES
        grid = self.grids[charge.name] if rest else windows.grid_of(charge.times)
        months = grid.any(axis=(1, 2))
        return int(months.sum()), int(MONTH_DAYS[months].sum())

    def last_year(self) -> "Tariff":
        """The same charges and times, at their previous prices."""
        charges = []
        for charge in self.charges:
            if charge.previous_price is None:
                raise ReadError(f"{self.name}, {charge.name} has no price for last year.")
            charges.append(replace(charge, price=charge.previous_price))
        return replace(self, charges=tuple(charges))

    def plus(self, other: "Tariff") -> "Tariff":
        """This with a controlled-load or feed-in tariff, whose charges gain its name."""
        if shared := self.circuits & other.circuits:
            both = CIRCUITS[min(shared)].lower()
            raise ReadError(f"{self.name} and {other.name} both have a price for {both}.")
        if other.gst != self.gst and any(c.circuit != FEED_IN for c in other.charges):
            raise ReadError(f"{self.name} and {other.name} have different rates of GST.")

        def renamed(name: str) -> str:
            return name and f"{other.name}, {name}"

        added = (
            replace(
                c,
                name=renamed(c.name),
                block_of=renamed(c.block_of),
                block_span=c.block_span or other.block_span,
            )
            for c in other.charges
        )
        return replace(self._timed_as(other), charges=(*self.charges, *added))

    @property
    def _is_timed(self) -> bool:
        return any(charge.times or charge.basis.kind == DEMAND for charge in self.charges)

    def _timed_as(self, other: "Tariff") -> "Tariff":
        """This on the clock and holidays that another's times need."""
        if not other._is_timed:
            return self
        region = other.region or self.region
        holidays = self.holidays if other.holidays is None else other.holidays
        if self._is_timed and other.clock != self.clock:
            raise ReadError(f"{self.name} and {other.name} keep different clocks.")
        if self.region not in (None, region) or (self._is_timed and holidays != self.holidays):
            raise ReadError(f"{self.name} and {other.name} differ in their region or holidays.")
        return replace(self, region=region, clock=other.clock, holidays=holidays)
