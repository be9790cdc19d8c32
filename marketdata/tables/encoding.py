"""From bytes to text, and the files that are not tables at all."""

import codecs
import re

from defusedxml import DefusedXmlException, ElementTree

from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.spelling import quoted
from marketdata.tables.code_pages import CODE_PAGES

# UTF-32's marks come first, since one of them begins as UTF-16's does.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
SIGNATURES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"PAR1": "a Parquet file",
    b"{\\rtf": "a word processor's document",
}
WINDOWS = "as-windows-1252"
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body|table)[\s>]", re.IGNORECASE)


def is_unicode(content: bytes) -> bool:
    if content.isascii() or content.startswith(tuple(MARKS)) or b"\0" in content:
        return True
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def decode(file: File, code_page: str = "") -> str:
    """Text in UTF-8, UTF-16 or UTF-32. Other bytes are in `code_page`, or else Windows-1252."""
    content = file.content
    if code_page not in ("", "windows-1252") and not is_unicode(content):
        return _in_code_page(file, code_page)
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    encoding = marked or _likely_encoding(content[:200])
    try:
        text = content.decode(encoding, "strict" if marked or encoding != "utf-8" else WINDOWS)
    except UnicodeDecodeError as error:
        if marked and error.end == len(error.object):
            raise ReadError(f"{file.name} is cut off in the middle of a character.") from None
        text = "\0"
    if "\0" in text:
        raise ReadError(f"{file.name} is not a text file or a workbook, or it is damaged.")
    return text.lstrip("\ufeff")


def table_text(file: File, code_page: str = "") -> bytes:
    """The file's table in UTF-8, out of its aseXML wrapping if it has any."""
    content = file.content
    for signature, kind in SIGNATURES.items():
        if content.startswith(signature):
            raise ReadError(f"{file.name} is {kind}. Give a CSV file, a workbook or a zip instead.")
    if not content.isascii() or b"\0" in content:
        content = decode(file, code_page).encode()
    opening = content[:2000].lstrip()
    if opening.startswith(b"<") and _WEB_PAGE.search(opening):
        raise ReadError(f"{file.name} is a web page, not data. Download the file itself.")
    if re.match(rb'[\[\s]*\{\s*"', opening):
        raise ReadError(f"{file.name} is JSON, not a table.")
    if opening.startswith((b"<?xml", b"<ase:", b"<!DOCTYPE")):
        return _csv_data(file.name, content.decode().lstrip()).encode()
    return content.removesuffix(b"\x1a")


def _in_code_page(file: File, code_page: str) -> str:
    if code_page.lower() not in CODE_PAGES:
        raise ReadError(f"The encoding {quoted(code_page)} is not one of: {', '.join(CODE_PAGES)}.")
    try:
        return file.content.decode(code_page)
    except UnicodeDecodeError as error:
        line = file.content.count(b"\n", 0, error.start) + 1
        raise ReadError(
            f"{file.name}, line {line} is not in {code_page}. Save it as UTF-8."
        ) from None


def _likely_encoding(opening: bytes) -> str:
    # In UTF-16, every other byte of plain text is zero.
    if opening[1::2].count(0) > len(opening) / 3:
        return "utf-16-le"
    return "utf-16-be" if opening[::2].count(0) > len(opening) / 3 else "utf-8"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(WINDOWS, _as_windows)


def _csv_data(name: str, text: str) -> str:
    try:
        root = ElementTree.fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise ReadError(
            f"{name} declares a document type or entities, which are refused."
        ) from None
    except ElementTree.ParseError as error:
        raise ReadError(f"{name} is damaged XML, and may be cut off: {error}.") from None
    blocks = [e.text.strip() for e in root.iterfind(".//{*}CSVData") if e.text]
    if not blocks:
        raise ReadError(f"{name} is XML with no table in it: only aseXML's CSVData is read.")
    # Blank lines stand for the XML above, so that messages give the file's own line numbers.
    return "\n" * text.count("\n", 0, text.find("CSVData")) + "\n".join(blocks) + "\n"
