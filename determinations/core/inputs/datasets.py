"""A dataset as a calculation sees it."""

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress

from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File, unpack
from marketdata.options import check_names
from marketdata.parsed import Format, ParsedData
from marketdata.tables import Options, Table, read_tables
from workings import Refusal


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def distinct(files: Iterable[File]) -> dict[str, File]:
    """Files by content hash, in name order, so that one given twice counts once."""
    return {digest(file.content): file for file in sorted(files, key=lambda file: file.name)}


def packed_digests(files: Iterable[File]) -> list[str]:
    """The hash of each file inside those that are archives, however deep."""
    found: set[str] = set()
    for file in files:
        with suppress(ReadError):
            found.update(digest(member.content) for member in unpack([file]) if member is not file)
    return sorted(found)


def dataset_id(digests: Iterable[str], options: Options) -> str:
    return digest(json.dumps([sorted(digests), sorted(options.items())]).encode())


class DatasetFiles:
    """Immutable files, parsed at most once for each format and set of options."""

    def __init__(self, files: Iterable[File] = (), options: Options | None = None) -> None:
        self._files = distinct(files)
        self._parsed: dict[str, ParsedData] = {}
        self.options = dict(options or {})
        self.id = dataset_id(self._files, self.options)

    def files(self) -> list[File]:
        return list(self._files.values())

    def names(self) -> list[str]:
        return [file.name for file in self.files()]

    def parsed(self, format: Format, options: Options) -> ParsedData:
        key = parsing_key(format, options)
        if key not in self._parsed:
            self._parsed[key] = self.parse(format, options)
        return self._parsed[key]

    def parse(self, format: Format, options: Options) -> ParsedData:
        return formats.read(format, self.files(), options)


def parsing_key(format: Format, options: Options) -> str:
    return f"{format.name}-{digest(json.dumps(sorted(options.items())).encode())[:16]}"


class Data:
    """The files behind one input. A fault in them is a refusal at that input."""

    def __init__(self, dataset: DatasetFiles, options: Options | None = None) -> None:
        self.dataset = dataset
        self.options = dataset.options | dict(options or {})
        self.path = ""
        # A table input sets this to pass over a workbook's other sheets.
        self.pick_sheets: Callable[[list[Table]], list[Table]] = list

    def read(self, format: Format, **defaults: str) -> ParsedData:
        """Parse the files. `defaults` are options that the user's own answers override.

        The frame is shared with other readers of the same files: do not change it in place.
        """
        try:
            check_names(self.options)
            return self.dataset.parsed(format, defaults | self.options)
        except ReadError as error:
            raise Refusal(str(error), self.path) from error

    def tables(self) -> list[Table]:
        try:
            check_names(self.options)
            return self.pick_sheets(read_tables(self.dataset.files(), self.options))
        except ReadError as error:
            raise Refusal(str(error), self.path) from error

    def describe(self) -> str:
        names = self.dataset.names()
        return names[0] if len(names) == 1 else f"{len(names)} files, {names[0]} to {names[-1]}"
