"""The units that a load may be given in."""

import re

import numpy as np
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables import Table
from marketdata.tables.units import SCALE

UNITS = {
    "MW": "MW, the average over the interval",
    "kW": "kW, the average over the interval",
    "GW": "GW, the average over the interval",
    "MWh": "MWh in the interval",
    "kWh": "kWh in the interval",
    "GWh": "GWh in the interval",
}
_UNIT = re.compile(r"(?<![a-z/])(?<!per )([kmg]wh?)(?![a-z/])", re.IGNORECASE)


def unit_in(heading: str) -> str | None:
    if SCALE.search(heading):
        return None
    named = {word.lower() for word in _UNIT.findall(heading)}
    return next((unit for unit in UNITS if {unit.lower()} == named), None)


def unit_of(table: Table, heading: str, usual: str | None = None) -> str:
    """The unit that a heading states, or else the user's answer, or else the layout's usual one."""
    stated = unit_in(heading)
    # A title, a note or a column of units may contradict the usual one.
    if usual and any(unit_in(t) not in (None, usual) for t in (*table.asides(), *table.row(0))):
        usual = None
    if "unit" not in table.options and (unit := stated or usual):
        return unit
    answer = table.choose("unit", "what is the unit of its values?", UNITS)
    if stated and answer != stated:
        raise ReadError(f"{table.name} is headed {quoted(heading)}, so it cannot be in {answer}.")
    return answer


def to_mw(
    values: NDArray[np.float64], unit: str, minutes: NDArray[np.int64]
) -> NDArray[np.float64]:
    power = values * (60 // minutes) if unit.endswith("h") else values
    return {"k": power / 1000, "M": power, "G": power * 1000}[unit[0]]
