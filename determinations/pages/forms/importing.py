"""The form that takes a determination file, with the data files that it names."""

from fnmatch import fnmatchcase
from pathlib import PureWindowsPath
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import options_of, references
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import value_at
from determinations.core.inputs.table_spec import Rows
from determinations.core.local import LocalFile, open_file, patterns_of
from determinations.pages.forms.questions import UploadQuestions, known_answers
from determinations.storage import datasets
from marketdata.errors import Question, ReadError
from marketdata.files import File
from marketdata.tables import read_tables
from workings import Refusal


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFiles(forms.FileField):
    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return list(data)


class ImportForm(forms.Form):
    file = forms.FileField(
        label="Determination file",
        help_text="One that was downloaded from a version here, or written for gazettal calculate.",
    )
    beside = ManyFiles(
        label="Data files",
        required=False,
        help_text="Every file that it names. They are matched by name, whatever their folder.",
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.questions = UploadQuestions()
        self.fields["file"].required = "upload.held" not in self.data
        # The input that is being asked about, as `key/path`, and the answers so far for each.
        self.about = ""
        self._answers: dict[str, dict[str, str]] = {}

    @property
    def answered(self) -> str:
        return urlencode({about: urlencode(given) for about, given in self._answers.items()})

    def opened(self, who: str) -> LocalFile:
        """Raises `ReadError` if a data file leaves something open, which `questions` then asks."""
        uploads = [*filter(None, [self.cleaned_data["file"]]), *self.cleaned_data["beside"]]
        files = self.questions.bind("upload", self.data, MultiValueDict({"upload.files": uploads}))
        if not files:
            raise ReadError("Choose the determination file.")
        content = read_json(files[0].content, files[0].name)
        self._take_answers(content)
        patterns = [p for _, given in references(content, "files") for p in patterns_of(given)]
        local = open_file(content, FilesByName(files[1:], patterns).find)
        for component in local.file.components:
            model = kind_named(component.kind).inputs
            for path, reference in references(component.inputs, "dataset"):
                if data := local.datasets.get(str(reference["dataset"])):
                    self.about = f"{component.key}/{path}"
                    self.questions.answers = self._answers.setdefault(self.about, {})
                    with self.questions.catching():
                        _raise_questions(spec_at(model, path), data, who)
        return local

    def _take_answers(self, content: Any) -> None:
        """They become the options that the file could have given."""
        earlier = QueryDict(self.data.get("answered", "")).items()
        self._answers = {about: known_answers(QueryDict(text).dict()) for about, text in earlier}
        self._answers[self.data.get("about", "")] = self.questions.answers
        for path, reference in references(content, "files"):
            # Such a path is components/N/inputs/…, in any file that is well formed.
            index, _, inner = path.removeprefix("components/").partition("/inputs/")
            about = f"{value_at(content, f'components/{index}/key')}/{inner}"
            if answers := self._answers.get(about):
                reference["options"] = options_of(reference) | answers


def _raise_questions(spec: Spec | None, data: DatasetFiles, who: str) -> None:
    """Any other fault is left to the check of the whole file, which says where it lies."""
    try:
        if isinstance(spec, Rows) and not (spec.bulk or spec.reader):
            spec.from_tables(read_tables(data.files(), data.options))
        else:
            datasets.store(data.files(), who, data.options)
    except Question:
        raise
    except ReadError:
        pass


class FilesByName:
    """Matches paths to files that came with no folders, as a browser sends them."""

    def __init__(self, files: list[File], patterns: list[str]) -> None:
        self.files = files
        # A Windows path takes either slash.
        paths = map(PureWindowsPath, patterns)
        names = [file.name for file in files]
        # A file that a path names outright is in that folder, so another folder's glob passes it.
        self.named = {path.name: path.parent for path in paths if names.count(path.name) == 1}
        self.folders: dict[str, PureWindowsPath] = {}

    def find(self, pattern: str) -> list[File]:
        path = PureWindowsPath(pattern)
        found = [f for f in self.files if f.name == path.name] or [
            f
            for f in self.files
            if fnmatchcase(f.name, path.name) and self.named.get(f.name, path.parent) == path.parent
        ]
        if not found:
            raise Refusal(f"No data file matches {path.name}. Choose it too.")
        if any(self.folders.setdefault(f.name, path.parent) != path.parent for f in found):
            raise Refusal(
                f"{path.name} could be in either of two folders, and a browser sends only names. "
                "Narrow each pattern so that it fits just its own files, or use gazettal import."
            )
        return found
