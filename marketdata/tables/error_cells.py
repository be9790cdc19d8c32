"""Errors such as #REF! in xls and ods files, which the workbook parser gives as blanks."""

import io
import re
import struct
import zipfile

from marketdata.errors import ReadError
from marketdata.files import OLE, File
from marketdata.tables.xlsx import CellFlags

ERRORS = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
}  # fmt: skip
# BIFF8 records: the start of a worksheet, an error, and a formula whose result is an error.
_WORKSHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_RECORDS = [
    re.compile(rb"\x05\x02\x08\x00(...\x00)..(.)\x01", re.DOTALL),
    re.compile(rb"\x06\x00..(...\x00)..\x02.(.)...\xff\xff", re.DOTALL),
]


def find(file: File) -> list[CellFlags]:
    """The errors on each worksheet of an xls file, in order. An ods file with any is refused."""
    if file.content.startswith(OLE):
        return [_on_sheet(sheet) for sheet in file.content.split(_WORKSHEET)[1:]]
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if "content.xml" in archive.namelist() and b'type="error"' in archive.read("content.xml"):
            raise ReadError(
                f"{file.name} has a cell with an error such as #REF!. Mend it, or save as xlsx."
            )
    return []


def _on_sheet(records: bytes) -> CellFlags:
    found = (match for pattern in _RECORDS for match in pattern.findall(records))
    return {struct.unpack("<HH", at): ERRORS[code[0]] for at, code in found if code[0] in ERRORS}
