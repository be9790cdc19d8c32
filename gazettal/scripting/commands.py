"""`calculate` and `verify`, which `gazettal` runs with no Django and `manage.py` runs with it."""

import json
import os
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from determinations.core.calculating.program import VERSION
from gazettal.scripting.determination import load
from gazettal.scripting.results import ComponentResult
from marketdata.calendar import show_date

MISSED, BAD_INPUT, CORRECTED = 1, 2, 3
MOST_LINES = 60
Write = Callable[[str], object]


class Failure(Exception):
    """An outcome that is told on standard error, with its exit status."""

    def __init__(self, status: int, heading: str, lines: list[str]) -> None:
        super().__init__("\n".join([heading, *lines]))
        self.status = status


class Command(NamedTuple):
    help: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Mapping[str, Any], Write], None]


def show_progress(fraction: float, message: str) -> None:
    """A line that rewrites itself, on a terminal only. A fraction of 1 clears it."""
    if sys.stderr.isatty():
        line = "" if fraction >= 1 else f"{fraction:4.0%} {message}"
        sys.stderr.write(f"\r\x1b[K{line}")
        sys.stderr.flush()


def _calculate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a determination file or a bundle")
    parser.add_argument(
        "--json", action="store_true", help="print only figures and checks, as JSON"
    )
    parser.add_argument("--workbook", type=Path, metavar="OUT.xlsx", help="also write the workbook")


def _calculate(options: Mapping[str, Any], write: Write) -> None:
    determination = load(options["file"])
    try:
        results = determination.calculate(show_progress)
    finally:
        show_progress(1, "")
    if options["workbook"]:
        results.write_workbook(options["workbook"])
    if options["json"]:
        write(json.dumps({key: r.record.outputs() for key, r in results.items()}, indent=2))
    else:
        lines = [line for result in results.values() for line in _described(result)]
        lines += [f"\nDoubt: {message}" for message in results.doubts.values()]
        write("\n".join([determination.title, *lines]))
    if results.missed:
        raise Failure(MISSED, "Expectations missed:", results.missed)
    if results.expectations and not options["json"]:
        write(f"\nAll {results.expectations} expectations are met.")


def _described(result: ComponentResult) -> Iterator[str]:
    record = result.record
    yield f"\n{result.title}\n{'-' * len(result.title)}"
    yield from [*record.sentences(), *(f"Warning: {text}" for text in record.warnings), ""]
    named = {**record.figures, **record.checks}
    rows = [(record.nodes[n].label, record.nodes[n].show(), name) for name, n in named.items()]
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    yield from (
        f"  {label:<{widths[0]}}  {value:>{widths[1]}}  {name}" for label, value, name in rows
    )
    yield from (f"Note: {note}" for note in record.notes)


def _verify_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE", help="the downloaded zip")
    parser.add_argument(
        "--key",
        metavar="KEY",
        help="the publisher's key, which must have signed it: a file saved from its "
        "/signing-key/, or 64 hexadecimal digits",
    )


def _verify(options: Mapping[str, Any], write: Write) -> None:
    # These load cryptography, which calculating does not need.
    from determinations.core.editions.seal import read_public_keys
    from determinations.exports.verification import verify

    keys = []
    if (key := options["key"]) is not None:
        keys = read_public_keys(
            Path(key).read_text(errors="replace") if os.path.isfile(key) else key
        )
    try:
        verdict = verify(options["bundle"], show_progress, keys)
    finally:
        show_progress(1, "")
    manifest = verdict.manifest
    write(manifest.title)
    if manifest.withdrawal:
        write(f"This has been withdrawn. {manifest.withdrawal}")
    if manifest.program != VERSION:
        write(f"It was calculated with Gazettal {manifest.program}, and this is {VERSION}.")
    for name, reason in verdict.skipped.items():
        write(f"{name} cannot be recalculated. {reason} Only a signature can vouch for it.")
    if verdict.differences:
        raise Failure(MISSED, "The bundle does not verify:", _first(verdict.differences))
    if seal := verdict.seal:
        later = ", added after it was published" if seal.added_later else ""
        write(f"Its digest is {seal.digest}{later}.")
        write("It is signed with this key." if keys else "Give --key to check who signed it.")
    else:
        write("It has no seal, so nothing shows that it is what was published.")
    if verdict.corrections:
        named = [f"{c.name} ({show_date(c.made)}): {c.text}" for c in verdict.corrections]
        heading = "The bundle differs from today's method only by these corrections:"
        raise Failure(CORRECTED, heading, named + _first(verdict.explained))
    write(
        f"All {len(manifest.sha256)} files match their hashes, and "
        f"{verdict.compared:,} figures and checks recalculate as published."
    )


def _first(lines: list[str]) -> list[str]:
    more = [f"And {len(lines) - MOST_LINES:,} more."] if lines[MOST_LINES:] else []
    return lines[:MOST_LINES] + more


CALCULATE = Command(
    "Calculate a determination file, with no server or database. "
    "Exits with 1 if an expectation is missed, and with 2 for bad input.",
    _calculate_arguments,
    _calculate,
)
VERIFY = Command(
    "Recalculate a bundle with no server, and name all that differs. Exits with 1 if anything "
    "does, with 2 if it is not a bundle, and with 3 if only listed corrections move its figures.",
    _verify_arguments,
    _verify,
)
