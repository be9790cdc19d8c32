"""The factor between two units, where there is exactly one."""

import re
from decimal import Decimal
from functools import lru_cache
from math import prod
from typing import NamedTuple

# A price for whatever a service is charged by: a job, a day or a kWh.
ANY = "*"
# Each unit's dimension, and its size in that dimension.
KNOWN: dict[str, tuple[str, str]] = {
    "": ("number", "1"),
    "%": ("number", "1"),
    "$": ("money", "1"),
    "c": ("money", "0.01"),
    "kwh": ("energy", "0.001"),
    "mwh": ("energy", "1"),
    "gwh": ("energy", "1000"),
    # One certificate stands for one MWh.
    **dict.fromkeys(("lgc", "stc", "veec", "esc", "prc"), ("energy", "1")),
    "kw": ("power", "0.001"),
    "mw": ("power", "1"),
    "gw": ("power", "1000"),
    "kva": ("apparent power", "0.001"),
    "kvarh": ("reactive energy", "0.001"),
    "kvah": ("apparent energy", "0.001"),
    "kvar": ("reactive power", "0.001"),
    "mva": ("apparent power", "1"),
    # Fuel burnt is not electricity sent out, so GJ never become MWh.
    "gj": ("fuel", "1"),
    "tj": ("fuel", "1000"),
    "km": ("distance", "1"),
    # Nor do spans of time convert: a day of labour is not 24 hours, and months differ.
    **{span: (span, "1") for span in ("second", "hour", "day", "week", "month", "quarter")},
    "mth": ("month", "1"),
    "qtr": ("quarter", "1"),
    "hr": ("hour", "1"),
}
# Amounts are yearly unless they say otherwise.
YEARLY = ("year", "yr", "annum")


class _Side(NamedTuple):
    """What stands above or below a unit's first slash, such as "kVA/month" or "kWh consumed"."""

    dimensions: tuple[str, ...]
    size: Decimal
    # Words that are no unit, such as "customer".
    words: frozenset[str]


def _side(text: str) -> _Side:
    names = [
        n if n in KNOWN else n.removesuffix("s") for n in re.split(r"[-/\s.()]+", text.casefold())
    ]
    units = [KNOWN[name] for name in names if name in KNOWN and KNOWN[name][0] != "number"]
    return _Side(
        tuple(sorted(dimension for dimension, _ in units)),
        prod((Decimal(size) for _, size in units), start=Decimal(1)),
        frozenset(names).difference(KNOWN, YEARLY),
    )


def _sides(symbol: str) -> tuple[_Side, _Side]:
    above, _, below = symbol.partition("/")
    return _side(above), _side(below)


def _alike(one: _Side, other: _Side) -> bool:
    """Other words only describe a unit. With no unit, they are what is counted."""
    unlike_things = one.words and other.words and one.words.isdisjoint(other.words)
    return one.dimensions == other.dimensions and bool(one.dimensions or not unlike_things)


@lru_cache(maxsize=256)
def is_money(symbol: str) -> bool:
    return _sides(symbol)[0].dimensions == ("money",)


@lru_cache(maxsize=256)
def factor(source: str, target: str) -> Decimal | None:
    """What a number in `source` is multiplied by to be in `target`. None if they are unlike."""
    (top, per), (wanted, wanted_per) = _sides(source), _sides(target)
    if not _alike(top, wanted):
        return None
    ratio = top.size / wanted.size
    if ANY in per.words | wanted_per.words:
        return ratio.normalize()
    # A price for each customer is not a total.
    if not _alike(per, wanted_per) or (per.words and "/" not in target):
        return None
    return (ratio * wanted_per.size / per.size).normalize()
