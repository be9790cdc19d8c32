"""Following units through a formula, to warn where unlike things are added or compared."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from workings.conversion import KNOWN, YEARLY

UNITS = KNOWN | {
    "cent": ("money", "0.01"),
    **dict.fromkeys(("$000", "$'000", "$’000", "$k"), ("money", "1e3")),
    "$m": ("money", "1e6"),
    "$bn": ("money", "1e9"),
}
# A rate of flow for an hour is an amount, so MW × hours is MWh.
FLOWS = {
    "power": "energy",
    "apparent power": "apparent energy",
    "reactive power": "reactive energy",
}
# Dimensions that no plain number can convert. Time is not one, since 52 turns weeks into a year.
FIRM = {"money", "fuel", "distance", *FLOWS.values()}
SAME_AS_ITS_PARTS = {"plus", "minus", "net", "mean", "least", "greatest"}
COMPARISONS = {"equal", "unequal", "below", "above", "at_most", "at_least"}
SAME_AS_THE_FIRST = {"negate", "absolute", "round", "round_up", "round_down"}


class Measure(NamedTuple):
    """A unit as powers of dimensions and a size: c/kWh is money¹ × energy⁻¹, scaled."""

    shown: str
    powers: frozenset[tuple[str, int]] = frozenset()
    # None once a plain number has scaled it, since that may have been a conversion.
    size: Decimal | None = Decimal(1)

    def unlike(self, other: "Measure") -> bool:
        if self.size is None or other.size is None:
            return any(name in FIRM for name, _ in self.powers ^ other.powers)
        return (self.powers, self.size) != (other.powers, other.size)


# A number in the formula itself, which is in whatever unit it is added to.
PLAIN = Measure("", size=None)


@lru_cache(maxsize=256)
def measure_of(symbol: str) -> Measure | None:
    """None for a number with no unit, which could be of anything."""
    powers, size = Counter[str](), Decimal(1)
    for index, side in enumerate(re.split(r"/| per ", symbol.casefold())):
        words = [w if w in UNITS else w.removesuffix("s") for w in re.split(r"[-\s.()]+", side)]
        known, power = [UNITS[word] for word in words if word and word in UNITS], -1 if index else 1
        for name, scale in known:
            size *= Decimal(scale) ** power
            powers[FLOWS.get(name, name)] += power * (name != "number")
            powers["hour"] -= power * (name in FLOWS)
        # Other words only describe a unit. With no unit, they are what is counted.
        if not known and (counted := " ".join(w for w in words if w and w not in YEARLY)):
            powers[counted] += power
    return Measure(symbol, _powers(powers), size) if symbol else None


def _powers(powers: Counter[str]) -> frozenset[tuple[str, int]]:
    return frozenset((name, power) for name, power in powers.items() if power)


@lru_cache(maxsize=256)
def _times(left: Measure | None, right: Measure | None, power: int) -> Measure | None:
    if left is None or right is None:
        return None
    powers = Counter(dict(left.powers))
    powers.update({name: own * power for name, own in right.powers})
    # What is counted may go by two names, as connections and customers do, so its size is unknown.
    counts = any(own and name not in FIRM and name not in UNITS for name, own in powers.items())
    size = (
        None if left.size is None or right.size is None or counts else left.size * right.size**power
    )
    return Measure(_product_shown(left, right, power)[:80], _powers(powers), size)


def _product_shown(left: Measure, right: Measure, power: int) -> str:
    """A side with no dimension, such as a rate, is left out."""
    if left.powers and right.powers:
        return f"{left.shown} {'×' if power > 0 else '÷'} {right.shown}"
    if left.powers or not right.shown:
        return left.shown
    return right.shown if power > 0 else f"1 ÷ {right.shown}"


def combined(
    operation: str, parts: Sequence[Measure | None]
) -> tuple[Measure | None, tuple[Measure, Measure] | None]:
    """The measure of the result, and any two parts that should be alike and are not."""
    first = parts[0]
    if operation in ("multiply", "divide", "product"):
        for other in parts[1:]:
            first = _times(first, other, -1 if operation == "divide" else 1)
        return first, None
    if operation == "percent":
        return measure_of("%") if first == PLAIN else _times(first, PLAIN, 1), None
    if operation in SAME_AS_THE_FIRST:
        return first, None
    if operation in ("power", "square_root"):
        return first if first and not first.powers and first.size in (1, None) else None, None
    if operation in COMPARISONS:
        return None, _alike(parts)[1]
    if operation in ("when", "npv"):
        return _alike(parts[1:])
    return _alike(parts) if operation in SAME_AS_ITS_PARTS else (None, None)


def _alike(
    parts: Iterable[Measure | None],
) -> tuple[Measure | None, tuple[Measure, Measure] | None]:
    distinct = dict.fromkeys(parts)
    known = [part for part in distinct if part and part != PLAIN]
    if not known:
        return None if None in distinct else PLAIN, None
    if other := next((part for part in known if part.unlike(known[0])), None):
        return None, (known[0], other)
    return known[0], None
