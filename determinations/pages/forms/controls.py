"""The form control for one value: a box, a list or an upload."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.file import validated
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.typed_text import BLANK, read_text
from determinations.editing.link_names import LinkNames
from determinations.editing.marking import Mark
from determinations.pages.forms.questions import UploadQuestions
from determinations.storage import datasets
from determinations.storage.fitting import datasets_for
from marketdata.errors import ReadError
from marketdata.files import File
from workings import Refusal


@dataclass
class Posted:
    data: QueryDict
    files: MultiValueDict
    who: str
    warnings: list[str] = field(default_factory=list)


class Control:
    """Holds what was typed, so that a refused form comes back with every entry in place."""

    widget = "text"

    def __init__(self, spec: Spec, name: str, link_names: LinkNames) -> None:
        self.spec, self.name, self.link_names = spec, name, link_names
        self.label = spec.heading
        self.text = ""
        self.errors: list[str] = []
        # A change to its source or confidential mark, to be saved with the form.
        self.mark: Mark | None = None

    @property
    def numeric(self) -> bool:
        return self.spec.numeric

    @property
    def choices(self) -> dict[str, str]:
        return self.spec.options

    @property
    def default_text(self) -> str:
        default = self.spec.default
        if self.spec.required or default is None or default == []:
            return ""
        text = self.spec.to_text(default)
        return self.spec.options.get(text, text)

    @property
    def is_blank(self) -> bool:
        return not self.text

    def load(self, raw: Any) -> None:
        if raw is None:
            self.text = "None" if self.spec.nullable else ""
        elif isinstance(raw, dict):
            self.text = self.link_names.text(raw)
        else:
            self.text = self.spec.to_text(raw)

    def bind(self, posted: Posted) -> None:
        self.type_in(posted.data.get(self.name, ""))

    def type_in(self, text: str) -> None:
        # PostgreSQL can neither store nor look up a NUL.
        self.text = text.replace("\0", "\ufffd").strip()

    @property
    def mark_text(self) -> str:
        return self.mark.model_dump_json(exclude_none=True) if self.mark else ""

    @property
    def is_newly_secret(self) -> bool:
        return bool(self.mark and self.mark.confidential)

    def take_mark(self, given: Any) -> None:
        try:
            given = read_json(given.encode()) if isinstance(given, str) else given
            self.mark = validated(Mark, given)
        except Refusal as refusal:
            # A source that is refused must not take a confidential mark with it.
            if isinstance(given, dict) and given.get("confidential"):
                self.mark = Mark(confidential=True)
            self.errors += [f"Its source: {problem.message}" for problem in refusal.problems]

    def value(self, row: Mapping[str, str] | None = None) -> Any:
        """`row` is the text that stands beside it."""
        try:
            return read_text(self.spec, self.text, self.link_names.link, row)
        except ReadError as error:
            self.errors.append(str(error))
            return BLANK


class SourceControl(Control):
    """Files to upload, a dataset already uploaded, or another component."""

    widget = "source"

    def __init__(self, spec: Spec, name: str, link_names: LinkNames) -> None:
        super().__init__(spec, name, link_names)
        self.options: dict[str, str] = {}
        self.questions = UploadQuestions()

    @property
    def choices(self) -> dict[str, str]:
        linkable = self.link_names.suppliers(self.spec)
        choices = {f"from:{key}": f"From {title}" for key, title in linkable.items()}
        kind, _, target = self.text.partition(":")
        if kind == "from" and target in self.link_names.titles:
            choices[self.text] = f"From {self.link_names.titles[target]}"
        chosen = target if kind == "dataset" else ""
        choices |= {f"dataset:{pk}": label for pk, label in datasets_for(self.spec, chosen).items()}
        # A draft may outlive its choice. Left out of the list, it would be sent back as another.
        if kind in ("from", "dataset"):
            choices.setdefault(self.text, "No longer available. Choose again")
        return choices

    @property
    def option_text(self) -> str:
        return urlencode(self.options)

    def load(self, raw: Any) -> None:
        if isinstance(raw, dict):
            self.text = f"from:{raw['from']}" if "from" in raw else f"dataset:{raw['dataset']}"
            self.options = raw.get("options", {})

    def bind(self, posted: Posted) -> None:
        self.bind_choice(posted)
        try:
            if files := self.questions.bind(self.name, posted.data, posted.files):
                self.take(files, posted.who)
        except ReadError as error:
            self.errors.append(str(error))

    def bind_choice(self, posted: Posted) -> None:
        super().bind(posted)
        # Options were answers about one dataset, and do not carry over to another.
        if posted.data.get(f"{self.name}.was") == self.text:
            self.options = QueryDict(posted.data.get(f"{self.name}.options", "")).dict()

    def take(self, files: list[File], who: str) -> None:
        with self.questions.catching():
            dataset = datasets.store(files, who, self.questions.answers)
        self.text, self.options = f"dataset:{dataset.pk}", {}

    def value(self, row: Mapping[str, str] | None = None) -> Any:
        kind, _, target = self.text.partition(":")
        if kind == "dataset":
            return {"dataset": target} | ({"options": self.options} if self.options else {})
        return {"from": target} if kind == "from" else BLANK


def control_for(spec: Spec, name: str, link_names: LinkNames) -> Control:
    return (SourceControl if spec.widget == "source" else Control)(spec, name, link_names)
