"""The rows of the market simulation's tables."""

from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Row
from marketdata.calendar import Times
from marketdata.formats.load import LOAD
from marketdata.formats.meters import FLOWS, METER_DAYS
from marketdata.series import half_hourly_days
from workings import Problem, Quantity
from workings.units import HOURS, MW, PERCENT


class Profile(Row):
    profile: str = fields.text("Profile", "A name for the load, such as Energex.")
    load: Data = fields.files(
        "Load", "The profile's past load or meters, for a year or more.", formats=("load", "nem12")
    )
    flow: str | None = fields.choice(
        "Flow", "What to take from NEM12 files. Left blank, imports.", FLOWS, default=None
    )
    rooftop_share: Quantity | None = fields.number(
        "Share of rooftop solar", PERCENT,
        "The part of the region's past rooftop output that lay behind this load. Left blank, the "
        "load's response to solar is fitted.",
        default=None, gt=0, le=1,
    )  # fmt: skip
    rooftop_mw: Quantity | None = fields.number(
        "Rooftop solar", MW,
        "The year's peak output behind this load. Left blank, its share of the region's.",
        default=None, ge=0, le=1_000_000,
    )  # fmt: skip

    def days(self) -> tuple[Times, np.ndarray]:
        options = {}
        if self.flow:
            # Any other file would be taken whole, whatever the flow.
            self.load.read(METER_DAYS)
            options["flow"] = self.flow
        return half_hourly_days(self.load.read(LOAD, **options).frame, "mw")

    def rules(self) -> Iterator[Problem]:
        if self.rooftop_mw is not None and self.rooftop_share is None:
            yield Problem("rooftop_share", "This is needed, to add the load's past solar back.")


def shares_without_history(rows: Iterable[Profile], rooftop: Data | None) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        if row.rooftop_share is not None and rooftop is None:
            message = "This is a share of the rooftop solar history. Add its files, or clear this."
            yield Problem(f"profiles/{index}/rooftop_share", message)


class SeasonPeaks(Row):
    season: str = fields.choice(
        "Season",
        "Summer is November to March, and winter is June to August.",
        {"summer": "Summer", "winter": "Winter"},
    )
    p90: Quantity = fields.number("P90", MW, "The peak exceeded in nine years of ten.", gt=0)
    p50: Quantity = fields.number("P50", MW, "The peak exceeded in half of years.", gt=0)
    p10: Quantity = fields.number("P10", MW, "The peak exceeded in one year of ten.", gt=0)

    def rules(self) -> Iterator[Problem]:
        if self.p90.value > self.p10.value:
            yield Problem(
                "p90",
                f"P90 ({self.p90}) is above P10 ({self.p10}). P90 is exceeded in nine years of "
                "ten, so it must be the lower: swap them.",
            )
        elif not self.p90.value <= self.p50.value <= self.p10.value:
            yield Problem("p50", f"P50 must lie between P90 ({self.p90}) and P10 ({self.p10}).")


class FleetUnit(Row):
    unit: str = fields.text("Unit", "The generating unit's name.")
    mw: Quantity = fields.number("Capacity", MW, "Lost when the unit is out.", gt=0, le=100_000)
    outage_rate: Quantity = fields.number(
        "Outage rate", PERCENT, "The share of the time that it is forced out.", ge=0
    )
    repair_hours: Quantity = fields.number(
        "Repair time", HOURS, "The mean length of an outage.", ge="0.5"
    )
    enters: date | None = fields.day(
        "From", "Its first day in service, if it is new.", default=None, name="from"
    )
    retires: date | None = fields.day(
        "To", "Its last day in service, if it retires.", default=None, name="to"
    )

    def rules(self) -> Iterator[Problem]:
        if self.enters and self.retires and self.retires < self.enters:
            yield Problem("to", "This is before the unit's first day in service.")
