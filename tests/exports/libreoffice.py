import io
import shutil
import subprocess

import openpyxl
import pytest
from django.conf import settings


def recalculated(folder, books):
    """Each workbook's values once LibreOffice has worked out every formula afresh."""
    if shutil.which("soffice") is None:
        pytest.skip("needs LibreOffice on the PATH")
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        # openpyxl drops the stored values, so LibreOffice cannot just repeat them.
        book.save(path)
    # A profile takes seconds to make, so the tests of one process share it.
    profile = f"-env:UserInstallation={(settings.HOME / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    return [openpyxl.load_workbook(folder / "out" / path.name, data_only=True) for path in paths]


def opened_book(content, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)
