"""Western Australia's market time: its half-hours, its peak and its years."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any

from determinations.core.inputs import fields, specs
from determinations.core.inputs.links import Links
from determinations.core.inputs.model import Row
from marketdata import dates
from marketdata.spelling import parse_stamp, tidy
from marketdata.years import Year
from reserves.calculations.corrections import WESTERN_TIME
from workings import Problem

if TYPE_CHECKING:
    from marketdata.tables import Table

PERIODS = ("peak", "off-peak")
PEAK_HOURS = range(8, 22)


def financial_year(day: date) -> Year:
    return Year.financial(day.year - (day.month < 7))


def _read(text: str, order: str = dates.DAY_FIRST) -> tuple[datetime, bool]:
    """The time in Western Australia, and whether it was written with a zone."""
    parts = re.fullmatch(dates.STAMP, tidy(text), re.ASCII)
    day = dates.read_day(parts["day"], order) if parts else None
    clock = dates.read_clock(parts["clock"] or "") if parts else None
    if day is None or clock is None or clock.zone is None:
        return parse_stamp(text, order), False
    return day + timedelta(seconds=clock.seconds, minutes=dates.WESTERN_ZONE - clock.zone), True


def _spelt(text: str, order: str = dates.DAY_FIRST) -> str:
    stamp, zoned = _read(text, order)
    return f"{stamp}+08:00" if zoned else str(stamp)


@dataclass(kw_only=True, eq=False)
class WesternStamp(specs.Text):
    """A time with a zone is converted to UTC+8, where other kinds convert it to UTC+10."""

    def parse(self, raw: Any, links: Links) -> datetime:
        stamp, zoned = _read(super().parse(raw, links))
        if zoned and WESTERN_TIME.name in links.uncorrected:
            return stamp + timedelta(minutes=dates.MARKET_ZONE - dates.WESTERN_ZONE)
        return stamp

    def from_text(self, text: str) -> str:
        return _spelt(text)

    def respell(self, table: "Table", cell: str) -> str:
        return _spelt(cell, table.date_order)


class HalfHour(Row):
    interval_start: datetime = fields.declare(
        WesternStamp(
            label="Interval start",
            help="On the hour or the half-hour, in Western Australian time.",
            dated=True,
        )
    )

    def rules(self) -> Iterator[Problem]:
        if self.interval_start.minute % 30 or self.interval_start.second:
            yield Problem("interval_start", "An interval must start on the hour or the half-hour.")
