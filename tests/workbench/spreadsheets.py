"""Editing a workbook as a person would: in LibreOffice itself, or more quickly with openpyxl."""

import io
import shutil
import subprocess
from xml.sax.saxutils import escape

from django.conf import settings

from tests.exports.libreoffice import office, opened_book

MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic">Sub Main
Dim hidden(0) As New com.sun.star.beans.PropertyValue
Dim excel(0) As New com.sun.star.beans.PropertyValue
hidden(0).Name = "Hidden" : hidden(0).Value = True
excel(0).Name = "FilterName" : excel(0).Value = "Calc MS Excel 2007 XML"
{}
End Sub</script:module>"""


def in_libreoffice(folder, books):
    """`books` has each one's content and its edits: a sheet's index, a row, a column and a value.

    With no column, a row is inserted there. Returns the content as LibreOffice saves it.
    """
    lines = []
    for number, (content, edits) in enumerate(books):
        (path := folder / f"{number}.xlsx").write_bytes(content)
        lines.append(
            f'book = StarDesktop.loadComponentFromURL("{path.as_uri()}", "_blank", 0, hidden())'
        )
        for sheet, row, column, value in edits:
            on = f"book.Sheets.getByIndex({sheet})"
            if column is None:
                lines.append(f"{on}.Rows.insertByIndex({row}, 1)")
            else:
                setting = f'String = "{value}"' if isinstance(value, str) else f"Value = {value}"
                lines.append(f"{on}.getCellByPosition({column}, {row}).{setting}")
        saved = (folder / f"out{number}.xlsx").as_uri()
        lines += [f'book.storeToURL("{saved}", excel())', "book.close(True)"]
    # A macro is read at start-up, so it needs a LibreOffice of its own. A ready profile saves time.
    office()
    profile, lock = folder / "profile", shutil.ignore_patterns(".lock")
    shutil.copytree(settings.HOME / "libreoffice/profile", profile, ignore=lock)
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    module = profile / "user/basic/Standard/Module1.xba"
    module.write_text(MODULE.format(escape("\n".join(lines))))
    subprocess.run(
        [*command, "macro:///Standard.Module1.Main"], check=True, capture_output=True, timeout=300
    )
    return [(folder / f"out{number}.xlsx").read_bytes() for number in range(len(books))]


class Editing:
    """One sheet of a workbook. Rows go by the text in their first cell."""

    def __init__(self, content, sheet):
        self.book = opened_book(content)
        self.sheet = self.book[sheet]

    def row(self, label, which=0):
        return [cell.row for cell in self.sheet["A"] if cell.value == label][which]

    def set(self, label, column, value, which=0):
        cell = self.sheet.cell(self.row(label, which), column + 1)
        cell.value = value
        return cell

    def insert(self, above, *values):
        self.sheet.insert_rows(row := self.row(above))
        for column, value in enumerate(values, 1):
            self.sheet.cell(row, column, value)

    def saved(self):
        self.book.save(content := io.BytesIO())
        return content.getvalue()
