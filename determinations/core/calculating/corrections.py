"""Changes to a method that move an earlier file's figures, or refuse a file that gave wrong ones.

A kind's revision is one more than the number of its corrections. Add to the list, with a later
date than any before, and never remove or reorder.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from determinations.core.inputs.linked_numbers import CONVERSION


class Correction(NamedTuple):
    """`verify` repeats an old result by leaving the correction out: see `Surroundings.uncorrected`.

    Where the old result cannot be repeated, `within` is the share by which a headline can move.
    One that only `adds` figures or tables moves nothing, so `verify` does not name it.
    """

    name: str
    made: date
    text: str
    within: Decimal | None = None
    adds: bool = False


CONVERTED_LINKS = Correction(
    CONVERSION,
    date(2026, 12, 24),
    "A figure linked into an input with another unit is converted, as from $/MWh to c/kWh, or is "
    "refused. So is a figure of another region. Before, its number was taken as it stood.",
)
VERSION_YEAR = Correction(
    "version-year",
    date(2026, 12, 24),
    "Where the version has a year and the component names none, the component decides the "
    "version's year. Before, it chose a year from its own inputs.",
)
METER_THOUSANDS = Correction(
    "meter-thousands",
    date(2026, 12, 25),
    "In a NEM12 file that a spreadsheet has saved, a mark between thousands is read as one, or is "
    "asked about. Before, a reading of 1,250 was taken as 1.25.",
)
EVERY_KIND = (CONVERTED_LINKS,)
