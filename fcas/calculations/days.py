"""Days, which here always run from a first to a last, both included."""

from datetime import date, timedelta

import pandas as pd

DAY = timedelta(days=1)


def months_after(day: date, months: int) -> date:
    later: date = (pd.Timestamp(day) + pd.DateOffset(months=months)).date()
    return later


def show_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def show_days(first: date, last: date) -> str:
    return f"{show_date(first)} to {show_date(last)}"
