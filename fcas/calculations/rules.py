"""Checks that several of the FCAS kinds make of their inputs."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal

from determinations.core.inputs.links import nearest
from fcas.calculations.units import SHARE
from marketdata.calendar import show_date
from marketdata.spelling import quoted
from workings import Problem, Quantity, Unit

# Linked shares come from a division, so their sum can miss in the last digits.
NOISE = Decimal("1e-9")


def shown(value: Decimal, unit: Unit) -> str:
    return unit.fitted(value).show(value)


def adds_to_one(shares: Iterable[Quantity], path: str, whose: str) -> Iterator[Problem]:
    added = sum((share.value for share in shares), Decimal(0))
    if abs(added - 1) > NOISE:
        yield Problem(path, f"The time shares of {whose} add to {shown(added, SHARE)}, not 100%.")


def known_station(name: str, stations: Collection[str], path: str) -> Iterator[Problem]:
    if name not in stations:
        yield Problem(path, f"There is no station {quoted(name)}.{nearest(name, list(stations))}")


def in_date_order(first: date | None, last: date | None, path: str) -> Iterator[Problem]:
    if first and last and last < first:
        yield Problem(path, f"This is before the first day, {show_date(first)}.")
