"""Twelve months' share of time with a local requirement, and one station's share of that time."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs
from fcas.calculations.days import DAY, months_after, show_days
from fcas.calculations.dispatched import enablement, read_series
from fcas.calculations.units import SHARE
from marketdata.formats.local_requirement import LABELS
from marketdata.spelling import parse_date
from workings import Problem, Quantity, Refusal, Result, Series, Unit
from workings.units import MW

FINE_HOURS = Unit("hours", 1)
COLUMNS = {"requirement": "local_requirement_mw", "export": "export_mw"}


class SharesInputs(Inputs):
    series: Data = fields.files(
        "Dispatch series",
        "AEMO's dispatch reports or DISPATCHINTERCONNECTORRES archives, for Basslink's flow. Or "
        "files with the columns interval_end, local_requirement_mw or export_mw (negative for "
        "import), and station_mw (the 6 second raise that the station was enabled for).",
        formats=("local-requirement", "interconnector-flows", "market-reports"),
    )
    station: str | None = fields.text(
        "Station", "Whose enablement the series has. Left blank, no station's share is worked out.",
        default=None,
    )  # fmt: skip
    station_units: list[str] | None = fields.names(
        "Station's units", "Their DUIDs, such as JBUTTERS, to read AEMO's unit dispatch.",
        default=None,
    )  # fmt: skip
    unit_dispatch: Data | None = fields.files(
        "Unit dispatch",
        "AEMO's next day dispatch reports or DISPATCHLOAD archives, unless the series has them.",
        default=None, formats=("unit-dispatch",),
    )  # fmt: skip
    last_day: date | None = fields.day(
        "Last day", "The 12 months end with this day. Left blank, with the series.", default=None
    )
    basis: str = fields.choice(
        "Sign of a local requirement",
        "Either test is allowed.",
        {
            "requirement": "The local requirement is above its threshold",
            "export": "The interconnector's export is below its threshold",
        },
        default="requirement",
    )
    requirement_threshold_mw: Quantity = fields.number(
        "Requirement threshold", MW, "A local requirement counts above this.", default="5", ge=0
    )
    export_threshold_mw: Quantity = fields.number(
        "Export threshold", MW, "Below this, the region must meet its own need.", default="50"
    )
    least_coverage: Quantity = fields.number(
        "Least coverage", SHARE, "The check fails if the series covers less of the 12 months.",
        default="0.95", ge=0, le=1,
    )  # fmt: skip

    def year(self) -> tuple[date, date, pd.DataFrame]:
        """The first and last day of the 12 months, and their rows, indexed by interval start."""
        frame, from_aemo = read_series(self.series)
        if from_aemo and self.basis != "export":
            message = "AEMO's files give Basslink's flow, and no local requirement."
            raise Refusal(f"{message} Choose the test of the interconnector's export.", "basis")
        if self.station_units:
            frame = self._with_station(frame)
        elif from_aemo and self.station:
            raise Refusal(
                f"Give the DUIDs of {self.station}, to find it in AEMO's files.", "station_units"
            )
        rows = frame.set_index(frame["interval_end"] - frame["minutes"] * np.timedelta64(1, "m"))
        last = self.last_day or rows.index[-1].date()
        first = months_after(last + DAY, -12)
        rows = rows[(rows.index >= pd.Timestamp(first)) & (rows.index < pd.Timestamp(last + DAY))]
        if rows.empty:
            raise Refusal(f"The series has nothing from {show_days(first, last)}.", "last_day")
        return first, last, rows

    def _with_station(self, frame: pd.DataFrame) -> pd.DataFrame:
        """An interval that either set of files lacks is a gap."""
        if "station_mw" in frame:
            raise Refusal("The series has the station's enablement. Clear this.", "station_units")
        if (frame["minutes"] != 5).any():
            raise Refusal("Unit dispatch is five-minutely, so this must be too.", "series")
        files = self.unit_dispatch or self.series
        enabled = enablement(files, self.station_units or [], "station_units")["raise_6s"]
        joined = frame.join(enabled.rename("station_mw"), on="interval_end", how="inner")
        if joined.empty:
            raise Refusal("The unit dispatch has none of the series' intervals.", files.path)
        return joined

    def rules(self) -> Iterator[Problem]:
        if self.unit_dispatch and not self.station_units:
            yield Problem("station_units", "This is needed to read the unit dispatch.")
        if self.station_units and not self.station:
            yield Problem("station", "Name the station that these units make up.")
        rows = self.year()[2]
        for column in [COLUMNS[self.basis], *(["station_mw"] if self.station else [])]:
            if column not in rows:
                yield Problem("series", f"The series has no {LABELS[column]} column, {column}.")


def calculate(inputs: SharesInputs) -> Result:
    result = Result()
    first, last, rows = inputs.year()
    minutes = pd.DataFrame({"all": rows["minutes"]})
    if inputs.basis == "requirement":
        threshold, test = inputs.requirement_threshold_mw, "the local requirement is above"
        minutes["local"] = minutes["all"] * (rows["local_requirement_mw"] > float(threshold))
    else:
        threshold, test = inputs.export_threshold_mw, "the interconnector's export is below"
        minutes["local"] = minutes["all"] * (rows["export_mw"] < float(threshold))
    result.reading(f"An interval counts when {test} its threshold.")
    result.reading("Gaps in the series count neither for nor against a share.")
    if inputs.station_units or read_series(inputs.series)[1]:
        result.reading("AEMO's figures are its targets, from the physical run of an intervention.")
    result.note(f"The 12 months run from {show_days(first, last)}.")

    covered = _hours(result, "Hours in the series", minutes["all"], "in the 12 months")
    local = _hours(
        result, "Hours with a local requirement", minutes["local"], f"in which {test} its threshold"
    )
    share = result.figure(
        "local_requirement_share", "Local requirement share", local / covered, SHARE
    )
    result.headline(share)
    result.say("There was a local requirement for ", share, " of the time.")
    figures = [covered, local, share]
    if inputs.station:
        minutes["station"] = minutes["local"] * (rows["station_mw"] > 0)
        figures += _station_share(result, inputs.station, minutes["station"], local)
    figures += _coverage(result, inputs, (last + DAY - first).days, covered)
    result.table("Twelve-month shares", ["Measure", "Value"], [[q.label, q] for q in figures])
    _chart(result, minutes, inputs.station)
    return result


def _hours(result: Result, label: str, minutes: pd.Series, which: str) -> Quantity:
    how = f"The total length of the series' intervals {which}."
    return result.found(label, Decimal(int(minutes.sum())) / 60, FINE_HOURS, how=how)


def _station_share(
    result: Result, station: str, minutes: pd.Series, local: Quantity
) -> list[Quantity]:
    if not local.value:
        raise Refusal("The series never has a local requirement for a station to meet.", "series")
    which = "with a local requirement in which the station is enabled"
    enabled = _hours(result, f"Hours of it with {station} enabled", minutes, which)
    share = result.figure("station_share", f"Share with {station}", enabled / local, SHARE)
    rest = result.figure("other_share", f"Share without {station}", 1 - share, SHARE)
    result.headline(share)
    result.say(f"{station} provided 6 second raise for ", share, " of that time.")
    return [enabled, share, rest]


def _coverage(result: Result, inputs: SharesInputs, days: int, covered: Quantity) -> list[Quantity]:
    year = result.found("Hours in the 12 months", days * 24, FINE_HOURS, how="From the calendar.")
    coverage = result.figure("coverage", "Coverage of the 12 months", covered / year, SHARE)
    label = "The series covers enough of the 12 months"
    return [coverage, result.check("coverage", label, inputs.least_coverage.at_most(coverage))]


def _chart(result: Result, minutes: pd.DataFrame, station: str | None) -> None:
    months = minutes.resample("MS").sum()
    names = list(months.index.strftime("%b %Y"))
    series = [Series("Local requirement", names, 100 * months["local"] / months["all"])]
    if station:
        name = f"{station}, when there is one"
        series.append(Series(name, names, 100 * months["station"] / months["local"]))
    result.chart("Shares in each month", "Month", "Share of the time (%)", series, places=1)


def roll_forward(raw: Raw) -> Raw:
    """The price is recalculated every six months, on a series that must be brought up to date."""
    if raw.get("last_day"):
        raw["last_day"] = str(months_after(parse_date(raw["last_day"]) + DAY, 6) - DAY)
        return raw
    # With no last day, the same files would give the same 12 months again.
    return {name: value for name, value in raw.items() if name not in ("series", "unit_dispatch")}
