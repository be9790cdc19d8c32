"""Columns of dates and times, and whether a table puts the day or the month first."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from marketdata import dates
from marketdata.calendar import Times
from marketdata.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from marketdata.spelling import not_a_date, quoted, tidy
from marketdata.tables.cells import Cells
from marketdata.tables.zones import NO_ZONE, in_market_time

EARLIEST, AFTER_LATEST = (
    np.datetime64(f"{y}-01-01") for y in (dates.FIRST_YEAR, dates.LAST_YEAR + 1)
)
DAY, HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")
# Given the times that each order of dates would yield, the orders that the series allows.
Judge = Callable[[dict[str, Times]], list[str]]


class Written:
    """Stamps split into days and clocks, so that each distinct one is parsed only once."""

    def __init__(self, cells: pa.ChunkedArray) -> None:
        self.cells = pc.replace_substring_regex(cells, r"[\s\x{a0}\x{202f}]+", " ")
        parts = pc.extract_regex(self.cells, dates.STAMP).combine_chunks()
        self.days, self.day_of_row = _distinct(parts.field("day"))
        clocks, clock_of_row = _distinct(parts.field("clock"))
        read = [dates.read_clock(clock) for clock in clocks]
        seconds = np.array([clock.seconds if clock else "NaT" for clock in read], "timedelta64[s]")
        self.clocks = seconds[clock_of_row]
        zones = [NO_ZONE if clock is None or clock.zone is None else clock.zone for clock in read]
        self.zones = np.array(zones, int)[clock_of_row]
        self.blank = pc.equal(cells, "").to_numpy()

    def times(self, order: str) -> Times:
        days = [dates.read_day(day, order) or "NaT" for day in self.days]
        return np.asarray(np.array(days, "datetime64[s]")[self.day_of_row] + self.clocks)

    def settle(self, table: Cells, judge: Judge) -> tuple[str, Times]:
        """The order of the dates, and the times that it gives. NaT is what does not read."""
        numeric = [day for day in self.days if re.match(dates.NUMERIC_DAY, day)]
        if not numeric:
            return DAY_FIRST, self.times(DAY_FIRST)
        by_order = {order: self.times(order) for order in (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)}
        failures = {order: np.isnat(times).sum() for order, times in by_order.items()}
        # If no order fits, the nearest names the row at fault.
        fitting = [order for order in by_order if failures[order] == self.blank.sum()]
        by_order = {o: by_order[o] for o in fitting or [min(failures, key=failures.__getitem__)]}
        if "dates" in table.options:
            orders = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
            order = table.choose("dates", "which comes first?", {o: _describe(o) for o in orders})
            return order, self.times(order)
        order, times = next(iter(by_order.items()))
        differing = np.flatnonzero(
            np.any([t != times for t in by_order.values()], 0) & ~np.isnat(times)
        )
        # Nobody puts the month first between points.
        if len(differing) and not all("." in day and len(day) > 8 for day in numeric):
            allowed = judge({o: np.unique(t[~np.isnat(t)]) for o, t in by_order.items()})
            order = allowed[0] if len(allowed) == 1 else self._ask(table, by_order, differing[0])
        if order != DAY_FIRST:
            table.notes.append(f"The dates prove to be written {order.replace('-', ' ')}")
        return order, by_order[order]

    def _ask(self, table: Cells, by_order: dict[str, Times], row: int) -> str:
        choices = {o: f"{_describe(o)}: {t[row].item():%d %B %Y}" for o, t in by_order.items()}
        message = (
            f"{quoted(self.cells[row].as_py())} can be read more than one way. Which comes first?"
        )
        return table.choose("dates", message, choices, near=row)


def _describe(order: str) -> str:
    return f"The {order.removesuffix('-first')}"


def _distinct(cells: pa.Array) -> tuple[list[str], NDArray[np.intp]]:
    encoded = cells.dictionary_encode()
    return [tidy(cell) for cell in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()


def _breaks(times: Times) -> int:
    return int((np.diff(times) > (DAY if _dates_only(times) else HOUR)).sum())


def _dates_only(times: Times) -> bool:
    return not (times > times.astype("datetime64[D]")).any()


def _runs_on(by_order: dict[str, Times]) -> list[str]:
    """A series runs on from one day to the next. To overturn day first, it must do so unbroken."""
    breaks = {order: _breaks(times) for order, times in by_order.items()}
    best = [order for order in breaks if breaks[order] == min(breaks.values())]
    first = by_order[best[0]]
    return best if best[0] == DAY_FIRST or (np.diff(first) <= DAY).all() else list(by_order)


def order_of_cells(table: Cells) -> str:
    """The order of the dates in a table that is not a series, such as a list of trades."""
    chunks = [chunk for column in range(len(table.header)) for chunk in table.cells(column).chunks]
    cells = pa.chunked_array(chunks, pa.string())
    dated = cells.filter(pc.match_substring_regex(cells, dates.NUMERIC_DAY))

    def judge(by_order: dict[str, Times]) -> list[str]:
        # The firsts of three months pass for three days running, so a run proves only day first.
        runs = _runs_on(by_order)
        if DAY_FIRST in by_order and (runs == [DAY_FIRST] or (table.pasted and len(runs) > 1)):
            return [DAY_FIRST]
        return list(by_order) if _dates_only(by_order[runs[0]]) else runs

    return Written(dated).settle(table, judge)[0] if len(dated) else DAY_FIRST


def read(
    table: Cells,
    column: int,
    clock: int | None = None,
    allow_blank: bool = False,
    judge: Judge = _runs_on,
) -> Times:
    cells, heading = table.columns[column], table.header[column]
    if clock is not None:
        heading += f", {table.header[clock]}"
        days = pc.replace_substring_regex(table.cells(column), " 00:00:00$", "")
        cells = pc.binary_join_element_wise(days, table.cells(clock), " ")
    times, zones = _read_iso(cells), np.arange(0)
    if times is None:
        times, zones = _read_written(table, column, cells, allow_blank, judge)
    # A day is the same day in any zone.
    if not len(zones) and _dates_only(times[:9]) and _dates_only(times):
        return times
    return in_market_time(table, heading, _with_days_closed(table, times), zones)


def _read_written(
    table: Cells, column: int, cells: pa.ChunkedArray, allow_blank: bool, judge: Judge
) -> tuple[Times, NDArray[np.int64]]:
    """The times as they are written, and their zones if they have any."""
    written = Written(pc.utf8_trim_whitespace(cells))
    times = written.settle(table, judge)[1]
    unread = np.isnat(times) & ~(written.blank & allow_blank)
    if unread.any():
        row = int(unread.argmax())
        cell = written.cells[row].as_py()
        raise table.fault(row, column, str(not_a_date(cell)) if cell else "the date is blank.")
    _check_half_converted(table, column, written)
    zoned = written.zones != NO_ZONE
    if zoned.any() and (bare := ~zoned & ~written.blank).any():
        raise table.fault(int(bare.argmax()), column, "this has no time zone, and others do.")
    return times, written.zones if zoned.any() else np.arange(0)


def _read_iso(cells: pa.ChunkedArray) -> Times | None:
    if "/" in cells[0].as_py():
        cells = pa.chunked_array(map(_with_dashes, cells.chunks))
    try:
        times = pc.cast(cells, pa.timestamp("s")).to_numpy()
    except pa.ArrowInvalid:
        return None
    return times if EARLIEST <= times.min() <= times.max() < AFTER_LATEST else None


def _with_dashes(cells: pa.Array) -> pa.Array:
    """Arrow reads only dashed dates. Swapping bytes is faster than its `replace_substring`."""
    validity, offsets, text = cells.buffers()
    codes = np.frombuffer(text or b"", np.uint8)
    dashed = codes - (codes == ord("/")) * np.uint8(ord("/") - ord("-"))
    buffers = [validity, offsets, pa.py_buffer(dashed)]
    return pa.Array.from_buffers(cells.type, len(cells), buffers, offset=cells.offset)


def _check_half_converted(table: Cells, column: int, written: Written) -> None:
    """Excel set to month first swaps the dates that it can read, and leaves the rest as text."""
    as_text = [n for n, day in enumerate(written.days) if re.match(dates.NUMERIC_DAY, day)]
    as_dates = [day for day in written.days if re.fullmatch(r"\d{4}-\d\d-\d\d", day)]
    if table.sheet and as_text and as_dates and all(day[-2:] <= "12" for day in as_dates):
        raise table.fault(
            int((written.day_of_row == as_text[0]).argmax()),
            column,
            "this date is text and others are not, so Excel may have swapped their days and "
            "months. Use the original file.",
        )


def _with_days_closed(table: Cells, times: Times) -> Times:
    """Meters and spreadsheets may write the midnight that ends a day under that day's date."""
    for forwards in (slice(None), slice(None, None, -1)):
        ordered = times[forwards]
        back = np.flatnonzero(ordered[1:] < ordered[:-1])
        if not len(back):
            break
        before, after = ordered[back], ordered[back + 1]
        if _dates_only(after) and (after + DAY - before <= HOUR).all():
            closed = np.where(times == times.astype("datetime64[D]"), times + DAY, times)
            if (np.diff(closed[forwards]) >= np.timedelta64(0, "s")).all():
                table.notes.append("Midnight follows the rest of its date, so is read as 24:00")
                return closed
    return times
