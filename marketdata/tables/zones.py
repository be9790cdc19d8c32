"""The zone that a series' times are in, and their conversion to market time."""

import re

import numpy as np
from numpy.typing import NDArray

from marketdata import dates
from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.spelling import quoted, tidy
from marketdata.tables.cells import Cells

NO_ZONE = 10_000
_NAMED = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt) ?[+-]\d\d?(?::?[03]0)?(?![\d.])|utc|gmt|a[ecw]st|a[ec]dt)(?![a-z])",
    re.IGNORECASE,
)
_DAYLIGHT = re.compile(r"(?<![a-z])a[ec]dt(?![a-z])", re.IGNORECASE)
_MARKETS = {"nem": "The National Electricity Market: UTC+10", "wem": "Western Australia: UTC+8"}


def _named_in(text: str) -> set[int | None]:
    clocks = (dates.read_clock(f"0:00 {name}") for name in _NAMED.findall(tidy(text)))
    return {clock.zone if clock else None for clock in clocks}


def _stated(table: Cells, heading: str) -> int:
    """The zone that a heading gives its times. One named anywhere else may not be theirs."""
    zones = _named_in(heading)
    # Times so headed mostly follow the clock on the wall, which is not one zone all year.
    if len(zones) > 1 or None in zones or _DAYLIGHT.search(heading):
        raise ReadError(
            f"{table.name} is headed {quoted(heading)}, so its times may follow daylight saving. "
            "Give them in market time (UTC+10), or each with its zone."
        )
    if zones:
        return zones.pop() or 0
    refuse_other_zone(
        table, f"Put their zone in their heading, as in “{heading} (UTC)” or “{heading} (AEST)”."
    )
    return NO_ZONE


def refuse_other_zone(table: Cells, remedy: str) -> None:
    """Refuse a table whose title, notes or first row name a zone that is no market's."""
    for text in (*table.asides(), *table.row(0)):
        # A zone beside a time of day tells only when the file was made.
        other = _named_in(text) - {dates.MARKET_ZONE, dates.WESTERN_ZONE}
        if other and not re.search(r"\d:\d\d", _NAMED.sub("", text)):
            raise ReadError(
                f"{table.name} says {quoted(text)}, so its times may not be market time. {remedy}"
            )


def in_market_time(table: Cells, heading: str, times: Times, own: NDArray[np.int64]) -> Times:
    """`own` is each time's zone as written beside it, and is empty if none has one."""
    zones = own if len(own) else np.array([_stated(table, heading)])
    written = set(np.unique(zones).tolist()) - {NO_ZONE}
    if not written:
        return times
    zone = dates.MARKET_ZONE
    in_doubt = "zone" in table.options or dates.WESTERN_ZONE in written
    message = "in which market's time is this wanted?"
    if in_doubt and table.choose("zone", message, _MARKETS) == "wem":
        zone = dates.WESTERN_ZONE
    if written != {zone}:
        table.notes.append(f"Times are converted from their own zone to UTC+{zone // 60}")
    return np.asarray(times + (zone - zones) * np.timedelta64(60, "s"))
