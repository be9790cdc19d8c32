"""Days, which here always run from a first to a last, both included."""

from datetime import date, timedelta

import pandas as pd

from marketdata.calendar import show_date

DAY = timedelta(days=1)


def months_after(day: date, months: int) -> date:
    later: date = (pd.Timestamp(day) + pd.DateOffset(months=months)).date()
    return later


def show_days(first: date, last: date) -> str:
    return f"{show_date(first)} to {show_date(last)}"
