"""What an xlsx file says of its cells beyond their values, which the workbook parser drops."""

import io
import re
import zipfile

from defusedxml import ElementTree

from marketdata import files, limits
from marketdata.errors import ReadError
from marketdata.files import ZIP, File

# By row and column from 0: "%" for a cell shown as a percentage, or an error such as "#REF!".
CellFlags = dict[tuple[int, int], str]
# What a damaged archive, or a missing or malformed part of one, raises.
DAMAGE = (*files.DAMAGE, LookupError, AttributeError, ElementTree.ParseError)
BUILT_IN_PERCENTAGES = {"9", "10"}
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})(\d+)")'
_ERROR = re.compile(_CELL + rb'[^>]*?\bt="e"[^>/]*>.{0,9000}?v>(#[^<]*)<', re.DOTALL)
# Scripts write formulas with no result, which would otherwise read as blanks.
_NO_RESULT = re.compile(
    _CELL + rb'(?![^>]*\bt="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
UNCALCULATED = b"#FORMULA_NOT_CALCULATED"


def is_xlsx(file: File) -> bool:
    return file.content.startswith(ZIP) and b"xl/workbook.xml" in file.content


def survey(file: File) -> dict[str, CellFlags]:
    """Each sheet's flagged cells. Refuses a sheet whose used range would not fit in memory."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        styles = _percentage_styles(archive)
        return {
            sheet: _flags(f"{file.name}, sheet {sheet}", archive.read(path), styles)
            for sheet, path in _sheet_paths(archive).items()
        }


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {r.get("Id"): "xl/" + r.get("Target").split("xl/")[-1] for r in relations}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        sheet.get("name"): paths[value]
        for sheet in sheets
        for attribute, value in sheet.items()
        if attribute.endswith("}id") and value in paths
    }


def _percentage_styles(archive: zipfile.ZipFile) -> list[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = BUILT_IN_PERCENTAGES | {
        number_format.get("numFmtId")
        for number_format in styles.iterfind("{*}numFmts/{*}numFmt")
        # A quoted or escaped sign is only decoration, and does not scale the number.
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format.get("formatCode", ""))
    }
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % number for number, style in cells if style.get("numFmtId") in formats]


def _flags(name: str, sheet: bytes, styles: list[bytes]) -> CellFlags:
    used = re.findall(_CELL + rb"[^>]*[^/]>", sheet)
    rows = max((int(row) for _, row in used), default=0)
    columns = max((_column(letters) + 1 for letters in {letters for letters, _ in used}), default=0)
    if rows * columns > limits.MOST_SHEET_CELLS:
        raise ReadError(f"{name} spreads past the limit of {limits.MOST_SHEET_CELLS:,} cells.")
    styled = re.findall(_CELL + rb'[^>]*?\bs="(?:%b)"' % b"|".join(styles), sheet) if styles else []
    errors = _ERROR.findall(sheet) if b't="e"' in sheet else []
    flags = [(*cell, b"%") for cell in styled] + errors
    flags += [(*cell, UNCALCULATED) for cell in _NO_RESULT.findall(sheet)] if b"<f" in sheet else []
    return {(int(row) - 1, _column(letters)): flag.decode() for letters, row, flag in flags}


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
