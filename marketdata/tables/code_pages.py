"""Text from before Unicode, whose bytes do not say which letters they stand for."""

import re
from contextlib import suppress

from marketdata.spelling import quoted
from marketdata.tables.cells import Cells

CODE_PAGES = {
    "windows-1252": "Windows, Western European",
    "mac-roman": "Macintosh",
    "cp850": "MS-DOS",
    "windows-1250": "Central European",
    "windows-1257": "Baltic",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_LETTERS = "À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýœ"
# What other code pages look like in Windows-1252, and Western writing does not: a rare sign,
# three accents running, a word of nothing else, or an accented capital after a small letter.
GARBLED = re.compile(
    rf"[^\0-\x7f{_LETTERS}\xa0–—‘’“”…•·°²³µ©®™€£¢§±×¼½¾]|[^\0-\x7f\xa0]{{3}}"
    r"|(?<![A-Za-z\d.?!])[^\0-\x7f\xa0]{2}(?![A-Za-z\d])|[a-z][À-ÖØ-Ý]"
)
_CELL = re.compile(rb'[^,;\t"\r\n]+')


def check_names(table: Cells, columns: list[int]) -> None:
    """Asks which code page the names in these columns are in, unless they look Western."""
    if not table.undeclared:
        return
    names = [name for column in columns for name in table.text(column) if not name.isascii()]
    if not names:
        return
    # Files joined end to end may have some cells in UTF-8, which are in no doubt.
    cells = (c for c in _CELL.findall(table.undeclared) if c.decode(errors="ignore").encode() != c)
    sample = next((c for c in cells if GARBLED.search(c.decode("cp1252", "replace"))), None)
    if sample is None:
        table.note(f"Names are read as Windows-1252, which gives {quoted(names[0])}")
        return
    choices = {}
    for page, title in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            choices[page] = f"{title}: {quoted(sample.decode(page).strip())}"
    table.choose("encoding", "its names are not in UTF-8. Which spelling is right?", choices)
