"""The factor between two units, where there is exactly one."""

from decimal import Decimal
from functools import lru_cache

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
    "lgc": ("energy", "1"),
    "kw": ("power", "0.001"),
    "mw": ("power", "1"),
    "gw": ("power", "1000"),
    "kva": ("apparent power", "0.001"),
    "mva": ("apparent power", "1"),
    # Fuel burnt is not electricity sent out, so GJ never become MWh.
    "gj": ("fuel", "1"),
    "tj": ("fuel", "1000"),
    "km": ("distance", "1"),
    # Nor do spans of time convert: a day of labour is not 24 hours, and months differ.
    **{span: (span, "1") for span in ("second", "hour", "day", "week", "month", "quarter")},
}
DIMENSIONS = {dimension for dimension, _ in KNOWN.values()}


def _parts(symbol: str) -> list[tuple[str, Decimal]]:
    """The unit and each that it is divided by. Amounts are yearly, so "/year" is dropped."""
    first, *rest = (part.strip().casefold().removesuffix("s") for part in symbol.split("/"))
    names = [first, *(part for part in rest if part not in ("year", "annum"))]
    found = (KNOWN.get(name, (name, "1")) for name in names)
    return [(dimension, Decimal(size)) for dimension, size in found]


def is_money(symbol: str) -> bool:
    return _parts(symbol)[0][0] == "money"


@lru_cache(maxsize=256)
def factor(source: str, target: str) -> Decimal | None:
    """What a number in `source` is multiplied by to be in `target`. None if they are unlike."""
    (top, size), *per = _parts(source)
    (wanted, wanted_size), *wanted_per = _parts(target)
    counts_things = top == "number" and wanted not in DIMENSIONS
    if top != wanted and not counts_things:
        return None
    ratio = size / wanted_size
    below, wanted_below = ([name for name, _ in parts] for parts in (per, wanted_per))
    for_each_thing = not below and DIMENSIONS.isdisjoint(wanted_below)
    if ANY in below + wanted_below or for_each_thing:
        return ratio.normalize()
    if below != wanted_below:
        return None
    for (_, each), (_, wanted_each) in zip(per, wanted_per, strict=True):
        ratio = ratio * wanted_each / each
    return ratio.normalize()
