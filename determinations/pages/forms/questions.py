"""Questions about an upload or a pasted block, asked on a page. Files are held until answered."""

import io
import re
import secrets
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from urllib.parse import urlencode

from django.core.files.storage import default_storage
from django.http import QueryDict
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.storage import datasets
from determinations.storage import files as storage
from marketdata.errors import Question, ReadError
from marketdata.files import File
from marketdata.options import LABELS

HELD_FOR = timedelta(days=1)


class UploadQuestions:
    """One upload's files and answers so far, carried from post to post in hidden fields."""

    def __init__(self) -> None:
        self.question: Question | None = None
        self.answers: dict[str, str] = {}
        self.held = ""
        self._files: list[File] = []

    @property
    def answer_text(self) -> str:
        return urlencode(self.answers)

    def bind(self, name: str, data: QueryDict, uploads: MultiValueDict) -> list[File]:
        """The files to read: new ones, or those that were asked about. Raises `ReadError`."""
        self._files = datasets.uploaded(uploads.getlist(f"{name}.files"))
        if self._files or f"{name}.discard" in data:
            return self._files
        answers = QueryDict(data.get(f"{name}.answers", "")).dict()
        answers[data.get(f"{name}.asked", "")] = data.get(f"{name}.answer", "").strip()
        self.answers = known_answers(answers)
        if held := data.get(f"{name}.held"):
            self._files, self.held = _release(held), held
        return self._files

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Turns a question raised inside into one to show, and a `ReadError` that points to it."""
        try:
            yield
        except Question as question:
            self.question = question
            self.answers.pop(question.option, None)
            self.held = self.held or (_hold(self._files) if self._files else "")
            raise ReadError("Answer the question about this data, then save again.") from None


def known_answers(answers: Mapping[str, str]) -> dict[str, str]:
    return {
        option: CONTROL_CHARACTERS.sub("", answer)
        for option, answer in answers.items()
        if option in LABELS and answer
    }


def _hold(files: list[File]) -> str:
    _forget_old()
    token, content = secrets.token_hex(16), io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number, file in enumerate(files):
            archive.writestr(f"{number}/{file.name}", file.content)
    storage.keep(f"held/{token}", content.getvalue())
    return token


def _release(token: str) -> list[File]:
    if not re.fullmatch("[0-9a-f]{32}", token) or not default_storage.exists(f"held/{token}"):
        raise ReadError("Files wait only a day for an answer. Upload them again.")
    with zipfile.ZipFile(io.BytesIO(storage.read(f"held/{token}"))) as archive:
        return [File(name.partition("/")[2], archive.read(name)) for name in archive.namelist()]


def _forget_old() -> None:
    # The folder may not exist yet, and another request may be clearing it too.
    with suppress(FileNotFoundError):
        for token in default_storage.listdir("held")[1]:
            if default_storage.get_modified_time(f"held/{token}") < timezone.now() - HELD_FOR:
                default_storage.delete(f"held/{token}")
