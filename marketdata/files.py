"""Files as they arrive, and the archives that hold them."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from marketdata.errors import ReadError

MOST_UNPACKED_BYTES = 2 * 1024**3
DEEPEST_ZIP = 3


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def is_workbook(file: File) -> bool:
    head = file.content[:8]
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return True
    return head.startswith(b"PK") and b"xl/workbook" in file.content


def unpack(files: Iterable[File]) -> Iterator[File]:
    """The files themselves, with each zip replaced by what it holds."""
    room = MOST_UNPACKED_BYTES

    def walk(file: File, depth: int) -> Iterator[File]:
        nonlocal room
        if not file.content.startswith(b"PK\x03\x04"):
            yield file
            return
        try:
            with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
                if "[Content_Types].xml" in archive.namelist():
                    yield file
                    return
                if depth == DEEPEST_ZIP:
                    raise ReadError(f"{file.name} is a zip more than {DEEPEST_ZIP} zips deep.")
                room -= sum(member.file_size for member in archive.infolist())
                if room < 0:
                    raise ReadError(f"{file.name} unpacks to more than the limit of 2 GB.")
                for member in archive.infolist():
                    if not member.is_dir():
                        yield from walk(File(member.filename, archive.read(member)), depth + 1)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise ReadError(f"{file.name} is a damaged or password-protected zip.") from error

    for file in files:
        yield from walk(file, 0)
