"""AEMO's NEM12 layout of meter data: a 200 row names a channel, and each 300 row is a day of it.

The rows differ in length, so they are no table. Days of one length are parsed together.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.spelling import parse_decimal, quoted
from marketdata.tables.sniffing import split
from marketdata.tables.table import Table

Rows = NDArray[np.intp]

REPORT = "NEM12"
# Readings are whole milliwatt-hours, whose sums are exact in any order and on any processor.
PER_KWH = 1_000_000
UNITS = {"wh": PER_KWH // 1000, "kwh": PER_KWH, "mwh": PER_KWH * 1000}
IMPORT, EXPORT = "E", "B"
LENGTHS = ("1", "5", "10", "15", "30")
# No connection point takes a gigawatt-hour in half an hour.
MOST_KWH = 1_000_000
FIRST_DAY, LAST_DAY = 1990_01_01, 2099_12_31
QUALITY = r"[AEFNSV]\d{0,2}"
MOMENT = "[0-9]{12}([0-9]{2})?"
_OPENING = re.compile(
    rb'^[ "]*(?:100[ "]*([,;\t|])[ "]*NEM(1[23])|200[ "]*([,;\t|]).*[\r\n]+[ "]*300[ "]*\3)',
    re.IGNORECASE | re.MULTILINE,
)
_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_MARKED = re.compile(r"\d*[.,][\d.,]*\d([eE][-+]?\d{1,2})?")


class Channel(NamedTuple):
    meter: str
    suffix: str
    # The suffixes that the meter is said to have, run together.
    configuration: str
    minutes: int
    scale: int
    # When its file was made, as 14 digits, or 0.
    created: int


@dataclass(eq=False)
class MeterTable(Table):
    """A row for each day of an import or export channel. Each array has a value for each row."""

    channels: list[Channel] = field(default_factory=list)
    channel: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    days: NDArray[np.datetime64] = field(default_factory=lambda: np.empty(0, "datetime64[D]"))
    # When the day was last changed, as 14 digits, or 0.
    updated: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    # Whether any of it is estimated or substituted.
    estimated: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))
    # Milliwatt-hours in each half-hour, and NaN where any of it is blank or of null quality.
    half_hours: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 48)))


def read(name: str, content: bytes, options: Options) -> MeterTable | None:
    """The days of a NEM12 file, or None for any other file."""
    opening = _OPENING.search(content[:4000].replace(b"\r", b"\n"))
    if opening is None:
        return None
    if opening[2] == b"13":
        raise ReadError(f"{name} is NEM13, which has no intervals. Ask for the NEM12 file.")
    scan = _Scan(name)
    scan.take(_plain_lines(name, content, (opening[1] or opening[3]).decode(), options))
    if not scan.closed and not content.endswith((b"\n", b"\r")):
        raise ReadError(f"{name} is cut off: it stops before its closing 900 row.")
    return scan.table(options)


def _plain_lines(name: str, content: bytes, separator: str, options: Options) -> list[bytes]:
    """Lines of bare cells between commas, however a spreadsheet has saved them."""
    lines = content.splitlines()
    if separator == "," and b'"' not in content and b", " not in content[:4000]:
        return lines
    plain = [b""] * len(lines)
    rows = list(split(name, b"\n".join(lines), separator, strict=True))
    written = {cell for _, cells in rows if cells[0] == "300" for cell in cells[2:]}
    respelt = _with_decimal_points(name, written, separator, options)
    for line, cells in rows:
        plain[line - 1] = ",".join(respelt.get(c) or c.replace(",", " ") for c in cells).encode()
    return plain


def _with_decimal_points(
    name: str, cells: set[str], separator: str, options: Options
) -> dict[str, str]:
    """Each reading that a spreadsheet has given its own marks, as NEM12 would write it."""
    marked = sorted(filter(_MARKED.fullmatch, cells))
    if not marked or (separator != ";" and not any("," in cell for cell in marked)):
        return {}
    if {"0.", "0,"} <= {cell[:2] for cell in marked}:
        # Both marks are decimal: the spreadsheet took some readings for text, and left them.
        return {cell: cell.replace(",", ".") for cell in marked}
    # As in any table with semicolons, a file that has only the likes of 1,250 is asked about.
    readings = Table(
        name, ["Reading"], [pa.chunked_array([marked])], np.zeros(len(marked), np.int32), options,
        separator=";", decimal_point=False,
    )  # fmt: skip
    decimal_comma = readings.decimal_comma
    try:
        return {cell: str(parse_decimal(cell, decimal_comma=decimal_comma)) for cell in marked}
    except ReadError as error:
        raise ReadError(f"{name} mixes decimal points and commas: {error}") from None


def _moment(text: str) -> int:
    return int(text.ljust(14, "0")) if re.fullmatch(MOMENT, text) else 0


def _moments(cells: pa.ChunkedArray) -> np.ndarray:
    """`_moment` of each cell. Most files have 14 digits throughout, which needs no pattern."""
    full = (pc.binary_length(cells).to_numpy() == 14).all()
    if not (full and pc.all(pc.ascii_is_decimal(cells)).as_py()):
        written = pc.utf8_trim_whitespace(cells)
        timed = pc.if_else(pc.match_substring_regex(written, f"^{MOMENT}$"), written, "0")
        cells = pc.utf8_rpad(timed, 14, "0")
    return np.asarray(pc.cast(cells, pa.int64()).to_numpy())


def _as_columns(lines: list[bytes], count: int) -> pa.Table | None:
    """Days of `count` readings, or None if they differ in width or a cell is not a number."""
    names = [str(column) for column in range(lines[0].count(b",") + 1)]
    if not count + 3 <= len(names) <= 2000:
        return None
    types = dict.fromkeys(names, pa.string()) | dict.fromkeys(names[2 : count + 2], pa.float64())
    types |= {"1": pa.int64(), names[count + 2]: pa.dictionary(pa.int32(), pa.string())}
    try:
        return pyarrow.csv.read_csv(
            pa.BufferReader(b"\n".join([*lines, b""])),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            convert_options=pyarrow.csv.ConvertOptions(
                column_types=types, null_values=[""], include_columns=names[1 : count + 6]
            ),
        )
    except pa.ArrowInvalid:
        return None


class _Scan:
    def __init__(self, name: str) -> None:
        self.name, self.created, self.closed, self.skipped = name, 0, False, 0
        self.channels: list[Channel] = []
        self.lines: list[int] = []
        self.channel: list[int] = []
        self.rows: list[bytes] = []
        # By the day's row: the first and last interval of each 400 row, and its quality.
        self.events: dict[int, list[tuple[int, int, str]]] = defaultdict(list)

    def fault(self, line: int, message: str) -> ReadError:
        return ReadError(f"{self.name}, line {line}: {message}")

    def take(self, lines: list[bytes]) -> None:
        # None before a 200 row, and -1 in a channel that is not of energy.
        current: int | None = None
        begun = False
        for number, line in enumerate(lines, 1):
            if line.startswith(b"300,"):
                if current is None:
                    raise self.fault(number, "this day has no 200 row above it to name its meter.")
                if current < 0:
                    self.skipped += 1
                else:
                    self.lines.append(number)
                    self.channel.append(current)
                    self.rows.append(line)
                continue
            cells = [cell.strip() for cell in line.decode(errors="replace").split(",")] + [""] * 9
            record = cells[0].lstrip("\ufeff")
            if record == "100":
                current, self.created, self.closed = None, _moment(cells[2]), False
            elif record == "200":
                current, self.closed = self._channel(number, cells), False
            elif record == "400" and current != -1:
                self._event(number, cells, current)
            elif record == "900":
                current, self.closed = None, True
            elif record not in ("400", "500") and any(cells) and begun and not self.closed:
                raise self.fault(number, f"{quoted(record)} does not begin a NEM12 row.")
            begun = begun or record in ("100", "200")

    def _channel(self, line: int, cells: list[str]) -> int:
        meter, suffix, unit, minutes = cells[1].upper(), cells[4].upper(), cells[7], cells[8]
        if not re.fullmatch("[A-Z0-9]{1,20}", meter):
            raise self.fault(line, f"{quoted(cells[1])} is not an NMI. Use the file as it came.")
        if not re.fullmatch("[A-Z][A-Z0-9]", suffix):
            raise self.fault(line, f"{quoted(cells[4])} is not a suffix, such as E1 or B1.")
        if suffix[0] not in (IMPORT, EXPORT):
            return -1
        if unit.lower() not in UNITS:
            raise self.fault(line, f"{quoted(unit)} is not Wh, kWh or MWh.")
        if minutes not in LENGTHS:
            raise self.fault(line, f"{quoted(minutes)} is not an interval of 5, 15 or 30 minutes.")
        scale = UNITS[unit.lower()]
        self.channels.append(
            Channel(meter, suffix, cells[2].upper()[:240], int(minutes), scale, self.created)
        )
        return len(self.channels) - 1

    def _event(self, line: int, cells: list[str], current: int | None) -> None:
        if current is None or self.channel[-1:] != [current]:
            raise self.fault(line, "this 400 row has no day above it.")
        count = 1440 // self.channels[current].minutes
        first, last = (int(c) if re.fullmatch("[0-9]{1,4}", c) else 0 for c in cells[1:3])
        quality = cells[3].upper()
        if not (1 <= first <= last <= count and re.fullmatch(QUALITY, quality)):
            raise self.fault(line, f"a 400 row needs intervals from 1 to {count}, and a quality.")
        self.events[len(self.rows) - 1].append((first, last, quality[0]))

    def table(self, options: Options) -> MeterTable:
        size = len(self.rows)
        if not size:
            raise ReadError(f"{self.name} is NEM12 with no day of import (E) or export (B) energy.")
        table = MeterTable(
            self.name, ["NMI", "Suffix"], [], np.array(self.lines, np.int32), options,
            report=REPORT, channels=self.channels, channel=np.array(self.channel),
            days=np.empty(size, "datetime64[D]"), updated=np.zeros(size, np.int64),
            estimated=np.zeros(size, bool), half_hours=np.empty((size, 48)),
        )  # fmt: skip
        for names in zip(*((c.meter, c.suffix) for c in self.channels), strict=True):
            table.columns.append(pa.chunked_array([pa.array(names).take(table.channel)]))
        minutes = np.array([channel.minutes for channel in self.channels])[table.channel]
        for length in sorted({channel.minutes for channel in self.channels}):
            count = 1440 // length
            for rows, parsed in self._parse(np.flatnonzero(minutes == length), count):
                self._fill(table, rows, parsed, count)
        if self.skipped:
            table.left_out["of channels that are not energy, such as reactive power"] = self.skipped
        if not self.closed:
            table.note("There is no closing 900 row, so days may be missing")
        return table

    def _fill(self, table: MeterTable, rows: Rows, parsed: pa.Table, count: int) -> None:
        """Enter some days, which have `count` readings each."""
        coded = parsed[str(count + 2)].combine_chunks()
        qualities = [text.strip().upper() for text in coded.dictionary.to_pylist()]
        if not all(re.fullmatch(QUALITY, text) for text in qualities):
            raise self._name_fault(rows, count)
        readings = parsed.select([str(column) for column in range(2, count + 2)])
        batches = (batch.to_tensor(null_to_nan=True) for batch in readings.to_batches())
        values = np.concatenate([batch.to_numpy() for batch in batches])
        scales = np.array([channel.scale for channel in self.channels])[table.channel[rows]]
        values *= scales[:, None]
        usable = np.count_nonzero((values >= 0) & (values <= MOST_KWH * PER_KWH))
        if usable + sum(column.null_count for column in readings.columns) != values.size:
            raise self._name_fault(rows, count)
        which = coded.indices.to_numpy()
        flags = np.array([text[0] for text in qualities])[which]
        table.estimated[rows] = np.array([text[0] in "EFS" for text in qualities])[which]
        values[flags == "N"] = np.nan
        eventful = flags == "V"
        if self.events:
            eventful |= np.isin(rows, list(self.events))
        for at in np.flatnonzero(eventful).tolist():
            table.estimated[rows[at]] |= self._apply_events(int(rows[at]), flags[at], values[at])
        np.rint(values, out=values)
        table.half_hours[rows] = np.einsum("ijk->ij", values.reshape(len(rows), 48, -1))
        table.days[rows] = self._days(rows, parsed["1"].to_numpy())
        if str(count + 5) in parsed.column_names:
            table.updated[rows] = _moments(parsed[str(count + 5)])

    def _parse(self, rows: Rows, count: int) -> Iterator[tuple[Rows, pa.Table]]:
        """Days in groups of one width. Most files have one, so counting cells is a last resort."""
        lines = self.rows if len(rows) == len(self.rows) else [self.rows[n] for n in rows.tolist()]
        if lines and (parsed := _as_columns(lines, count)):
            yield rows, parsed
            return
        widths = np.array([line.count(b",") for line in lines])
        for width in np.unique(widths):
            alike = rows[widths == width]
            if not (parsed := _as_columns([self.rows[row] for row in alike], count)):
                raise self._name_fault(alike, count)
            yield alike, parsed

    def _apply_events(self, row: int, flag: str, values: NDArray[np.float64]) -> bool:
        """Blank the intervals of null quality, and return whether any other is not actual."""
        events, covered = self.events.get(row, []), np.zeros(len(values), bool)
        for first, last, quality in events:
            covered[first - 1 : last] = True
            if quality == "N":
                values[first - 1 : last] = np.nan
        if flag == "V" and not covered.all():
            message = f"the quality varies, and no 400 row gives interval {covered.argmin() + 1}'s."
            raise self.fault(self.lines[row], message)
        return any(quality in "EFS" for _, _, quality in events)

    def _days(self, rows: Rows, numbers: np.ndarray) -> NDArray[np.datetime64]:
        """From numbers such as 20250731."""
        dated = (numbers >= FIRST_DAY) & (numbers <= LAST_DAY)
        months, day = np.divmod(np.where(dated, numbers, 0).astype(np.int64), 100)
        year, month = np.divmod(months, 100)
        firsts = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = firsts.astype("datetime64[D]") + (day - 1)
        wrong = (month < 1) | (month > 12) | (days.astype("datetime64[M]") != firsts)
        if wrong.any():
            raise self._date_fault(rows[wrong.argmax()])
        return np.asarray(days)

    def _cells(self, row: int) -> list[str]:
        return [cell.strip() for cell in self.rows[row].decode(errors="replace").split(",")]

    def _date_fault(self, row: int) -> ReadError:
        message = f"{quoted(self._cells(row)[1])} is not a date such as 20250731."
        return self.fault(self.lines[row], message)

    def _name_fault(self, rows: Rows, count: int) -> ReadError:
        for row in rows.tolist():
            _, day, *cells = self._cells(row)
            flags = (n for n, cell in enumerate(cells) if re.fullmatch(QUALITY, cell.upper()))
            if (found := next(flags, None)) != count:
                has = "no quality flag" if found is None else f"{found} readings"
                message = f"this day has {has}, and its 200 row calls for {count} and then a flag."
                return self.fault(self.lines[row], message)
            most = MOST_KWH * PER_KWH / self.channels[self.channel[row]].scale
            for number, cell in enumerate(cells[:count], 1):
                if cell and not (_NUMBER.fullmatch(cell) and float(cell) <= most):
                    message = f"{quoted(cell)}, in interval {number}, is not a possible reading."
                    return self.fault(self.lines[row], message)
            if not re.fullmatch("[0-9]{8}", day):
                return self._date_fault(row)
        return self.fault(self.lines[rows[0]], "this day is damaged.")
