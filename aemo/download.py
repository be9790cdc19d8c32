"""AEMO's monthly price and demand files, checked before use and cached once a month is whole."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import pandas as pd
from django.conf import settings
from django.core.files.storage import default_storage

from aemo import client
from aemo.client import FetchError
from aemo.months import next_month
from determinations.core.calculating.kinds import Progress
from determinations.storage import files as storage
from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from workings import Refusal

# The pause before each further try, and the longest that AEMO may ask for.
PAUSES, LONGEST_PAUSE = (1.0, 3.0, 9.0), 30.0
TURNED_OFF = "Fetching from AEMO is turned off here. Upload the files instead."


class Month(NamedTuple):
    file: File
    whole: bool
    cached: bool


def download(region: str, months: Sequence[date], progress: Progress) -> Iterator[Month]:
    """Each month's file. Raises `Refusal` at the first that cannot be had."""
    if not settings.AEMO_URL:
        raise Refusal(TURNED_OFF)
    for done, month in enumerate(months):
        fraction, doing = done / len(months), f"{month:%B %Y}, {done + 1} of {len(months)}"
        progress(fraction, doing)
        yield _cached(region, month) or _fetch(region, month, progress, fraction, doing)


def _name(region: str, month: date) -> str:
    return f"PRICE_AND_DEMAND_{month:%Y%m}_{region}.csv"


def _cached(region: str, month: date) -> Month | None:
    name = _name(region, month)
    if default_storage.exists(f"aemo/{name}"):
        file = File(name, storage.read(f"aemo/{name}"))
        with suppress(FetchError):
            if _is_whole(file, region, month):
                return Month(file, whole=True, cached=True)
        default_storage.delete(f"aemo/{name}")
    return None


def _fetch(region: str, month: date, progress: Progress, fraction: float, doing: str) -> Month:
    name, pauses = _name(region, month), list(PAUSES)
    while True:
        try:
            file = File(name, client.get(f"{settings.AEMO_URL.rstrip('/')}/{name}"))
            if whole := _is_whole(file, region, month):
                storage.keep(f"aemo/{name}", file.content)
            return Month(file, whole, cached=False)
        except FetchError as error:
            if not (error.passing and pauses):
                tries = len(PAUSES) - len(pauses) + 1
                after = f" after {tries} tries" if tries > 1 else ""
                raise Refusal(f"{name} could not be fetched{after}: {error}.") from None
            progress(fraction, f"{doing}: {error}. Trying again")
            time.sleep(min(max(pauses.pop(0), error.wait), LONGEST_PAUSE))


def _is_whole(file: File, region: str, month: date) -> bool:
    """Whether the file has every interval of its month. Refuses one that is not that month's."""
    try:
        parsed = formats.read(PRICE_AND_DEMAND, [file])
    except ReadError as error:
        cause = str(error).partition(". ")[0].rstrip(".").replace(file.name, "the answer")
        raise FetchError(cause, passing=True) from None
    start, end = pd.Timestamp(month), pd.Timestamp(next_month(month))
    ends = parsed.frame["interval_end"]
    if parsed.summary.regions != [region] or not ends.between(start, end).all():
        raise FetchError("the site sent the file of another region or month", passing=False)
    return bool(pd.Timedelta(minutes=parsed.frame["minutes"].sum()) >= end - start)
