"""Files as they arrive, and the archives that hold them."""

import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from marketdata import limits
from marketdata.errors import ReadError

OLE, ZIP, GZIP = b"\xd0\xcf\x11\xe0", (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, RuntimeError, EOFError, OSError,
    ValueError, OverflowError,
)  # fmt: skip
# What operating systems and publishers put in a zip beside the data.
_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.[^/]*$|~\$|thumbs\.db$|desktop\.ini$|(readme|licen[cs]e)(\.(txt|md|pdf))?$)"
    r"|_note\.txt$",
    re.IGNORECASE,
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def check_size(name: str, size: int) -> None:
    if size > limits.MOST_FILE_BYTES:
        most = limits.MOST_FILE_BYTES / limits.GB
        raise ReadError(f"{name} is larger than the limit of {most:g} GB for one file.")


def unpack(files: Iterable[File]) -> Iterator[File]:
    """The files themselves, with each archive replaced by what it holds. Workbooks stay whole."""
    unpacker = _Unpacker()
    for file in files:
        check_size(file.name, len(file.content))
        unpacker.packed += len(file.content)
        yield from unpacker.walk(file, 0)


class _Unpacker:
    """Counts what archives say they hold against the limits, before unpacking any of it."""

    def __init__(self) -> None:
        self.packed = self.unpacked = self.files = 0

    def walk(self, file: File, depth: int) -> Iterator[File]:
        if not file.content.startswith((*ZIP, GZIP)):
            yield file
            return
        if depth == limits.DEEPEST_ZIP:
            raise ReadError(f"{file.name} lies deeper than the limit of {depth} zips within zips.")
        try:
            for member in self._gzip(file) if file.content.startswith(GZIP) else self._zip(file):
                yield from [file] if member is file else self.walk(member, depth + 1)
        except ReadError:
            raise
        except DAMAGE as error:
            raise ReadError(
                f"{file.name} is a damaged zip or workbook. It may be cut off."
            ) from error

    def _zip(self, file: File) -> Iterator[File]:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            members = archive.infolist()
            self._count(file, len(members), sum(member.file_size for member in members))
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                yield file
                return
            members = [m for m in members if not m.is_dir() and not _CLUTTER.search(m.filename)]
            if not members:
                raise ReadError(f"{file.name} is an empty zip.")
            if any(member.flag_bits & 1 for member in members):
                raise ReadError(f"{file.name} is a password-protected zip. Unzip it first.")
            for member in members:
                name = _UNPRINTABLE.sub("", member.filename)
                check_size(f"{name}, unpacked from {file.name},", member.file_size)
                with archive.open(member) as stream:
                    # Never more than the size counted, whatever the packed data holds.
                    yield File(name, stream.read(member.file_size + 1))

    def _gzip(self, file: File) -> Iterator[File]:
        content = io.BytesIO()
        with gzip.open(io.BytesIO(file.content)) as stream:
            while block := stream.read(1024**2):
                self._count(file, 0, len(block))
                content.write(block)
        yield File(file.name.removesuffix(".gz"), content.getvalue())

    def _count(self, file: File, files: int, size: int) -> None:
        self.files += files
        self.unpacked += size
        if self.files > limits.MOST_FILES:
            raise ReadError(f"{file.name} unpacks past the limit of {limits.MOST_FILES:,} files.")
        if self.unpacked > limits.MOST_UNPACKED_BYTES:
            most = limits.MOST_UNPACKED_BYTES / limits.GB
            raise ReadError(f"{file.name} unpacks past the limit of {most:g} GB.")
        ratio = limits.MOST_PACKING_RATIO
        if self.unpacked > max(limits.RATIO_COUNTS_FROM_BYTES, ratio * self.packed):
            raise ReadError(f"{file.name} unpacks past the limit of {ratio} times its own size.")
