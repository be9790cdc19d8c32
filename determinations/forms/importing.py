"""The form that takes a determination file, with the data files that it names."""

from fnmatch import fnmatchcase
from pathlib import PureWindowsPath
from typing import Any

from django import forms

from determinations import datasets
from determinations.core.exact_json import read_json
from determinations.core.local import LocalFile, open_file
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
        folders: dict[str, PureWindowsPath] = {}

        def find(pattern: str) -> list[File]:
            # A Windows path takes either slash.
            path = PureWindowsPath(pattern)
            found = [f for f in data if f.name == path.name]
            found = found or [f for f in data if fnmatchcase(f.name, path.name)]
            if not found:
                raise Refusal(f"No data file matches {path.name}. Choose it too.")
            # A browser sends no folders, so these could not be told apart.
            if any(folders.setdefault(f.name, path.parent) != path.parent for f in found):
                raise Refusal(
                    f"{path.name} could be in either of two folders, and a browser sends only "
                    "names. Narrow each pattern so that it fits just its own files, or use "
                    "gazettal import."
                )
            return found

        return open_file(read_json(file.content, file.name), find)
