"""What a result says about the holidays that set its peak periods."""

from datetime import date

from marketdata.calendar import Times, show_date
from workings import Result


def note_default_holidays(result: Result, holidays: list[date]) -> None:
    listed = ", ".join(map(show_date, holidays)) or "none in these dates"
    result.note(f"Holidays default to the region's state-wide public holidays: {listed}.")


def warn_of_stray_holidays(result: Result, holidays: list[date], times: Times) -> None:
    """Another year's list would otherwise leave this year with no holidays, unseen."""
    first, last = times[[0, -1]].astype("datetime64[D]").tolist()
    if strays := sorted(day for day in holidays if not first <= day <= last):
        result.warn(
            f"Holidays outside {show_date(first)} to {show_date(last)} are not used: "
            f"{len(strays)} of {len(holidays)}, the first being {show_date(strays[0])}."
        )
