"""The form that takes a determination file, with the data files that it names."""

from fnmatch import fnmatchcase
from pathlib import PureWindowsPath
from typing import Any

from django import forms

from determinations.core.calculating.exact_json import read_json
from determinations.core.inputs.links import references
from determinations.core.local import LocalFile, open_file, patterns_of
from determinations.storage import datasets
from marketdata.files import File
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

    def opened(self) -> LocalFile:
        file, *data = datasets.uploaded([self.cleaned_data["file"], *self.cleaned_data["beside"]])
        content = read_json(file.content, file.name)
        patterns = [p for _, given in references(content, "files") for p in patterns_of(given)]
        return open_file(content, FilesByName(data, patterns).find)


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
