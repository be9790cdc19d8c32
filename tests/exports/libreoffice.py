import io
import shutil
import subprocess
from functools import cache

import openpyxl
from django.conf import settings

from tests import unavailable
from tests.live import PATIENCE, wait_for

RUNNING = []


@cache
def office():
    """The start of a command for this process's one LibreOffice, which is left running."""
    if shutil.which("soffice") is None:
        unavailable("needs LibreOffice on the PATH")
    folder = settings.HOME / "libreoffice"
    folder.mkdir()
    # It would quit after one conversion, but for a document that it has open.
    openpyxl.Workbook().save(folder / "open.xlsx")
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    # The shell ends it when the pipe closes, which it does however this process ends.
    RUNNING.append(
        subprocess.Popen(
            ["sh", "-c", '"$@" & read _; kill -KILL 0', "sh", *command, "--norestore", "open.xlsx"],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    )
    wait_for((folder / ".~lock.open.xlsx#").exists, "LibreOffice")
    return command


def converted(paths, kind, folder):
    """Each file as LibreOffice saves it in another format, such as `xlsx`."""
    command = [*office(), "--convert-to", kind, "--outdir", folder, *paths]
    try:
        subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        # The running one has been seen to hang. Without it, the command starts its own.
        RUNNING[0].communicate()
        subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [folder / f"{path.stem}.{kind.partition(':')[0]}" for path in paths]


def recalculated(folder, books):
    """Each workbook's values once LibreOffice has worked out every formula afresh."""
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        # openpyxl drops the stored values, so LibreOffice cannot just repeat them.
        book.save(path)
    saved = converted(paths, "xlsx", folder / "out")
    return [openpyxl.load_workbook(path, data_only=True) for path in saved]


def opened_book(content, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)
