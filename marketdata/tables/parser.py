"""The workbook parser, and a way to run it apart.

On a damaged xls file it can loop for ever or take all the memory there is, so this file also runs
as a script, under limits. It imports nothing of Gazettal's, to start quickly.
"""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_BYTES = 1024**3
# Seconds of processor time: to start with, and for each megabyte of the file.
FIRST_SECONDS, SECONDS_A_MEGABYTE = 3, 2


class Unparsed(Exception):
    """The parser's own account of what went wrong."""


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: list[list[Any]]
    # The first and last cell of each merged range, by row and column from 0.
    merged: list[tuple[tuple[int, int], tuple[int, int]]]


def parse(content: bytes) -> list[Sheet]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            Sheet(
                sheet.name,
                sheet.visible == SheetVisibleEnum.Visible,
                (cells := workbook.get_sheet_by_name(sheet.name)).to_python(skip_empty_area=False),
                cells.merged_cell_ranges or [],
            )
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    # A panic in the parser reaches Python as a bare BaseException.
    except BaseException as error:
        raise Unparsed(str(error)) from error


def parse_apart(content: bytes) -> list[Sheet]:
    # Windows cannot limit processor time, so the clock stands in for it there.
    patience = 10 * _seconds_for(content) if sys.platform == "win32" else None
    try:
        done = subprocess.run(
            [sys.executable, "-P", __file__], input=content, capture_output=True, timeout=patience
        )
    except subprocess.TimeoutExpired:
        raise Unparsed("it took too long") from None
    if done.returncode:
        raise Unparsed(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
    return [Sheet(*sheet) for sheet in pickle.loads(done.stdout)]


def _seconds_for(content: bytes) -> int:
    return FIRST_SECONDS + SECONDS_A_MEGABYTE * len(content) // 1024**2


def _limit_this_process(seconds: int) -> None:
    import resource  # Only Unix has it.

    limits = {
        resource.RLIMIT_CPU: seconds,
        resource.RLIMIT_DATA: MOST_BYTES,
        resource.RLIMIT_CORE: 0,
    }
    for limit, most in limits.items():
        # A tighter limit may be in force already.
        with suppress(ValueError):
            resource.setrlimit(limit, (most, most))


def _main() -> None:
    content = sys.stdin.buffer.read()
    if sys.platform != "win32":
        _limit_this_process(_seconds_for(content))
    pickle.dump([tuple(sheet) for sheet in parse(content)], sys.stdout.buffer)


if __name__ == "__main__":
    _main()
