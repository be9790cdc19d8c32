"""The form control for one value: a box, a list or an upload."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from determinations import datasets
from determinations.core.specs import Choice, Files, Flag, Number, Spec
from determinations.forms.asking import Asking
from determinations.forms.catalogue import Catalogue
from determinations.models import Dataset
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.spelling import parse_decimal

# The value of a control that is left blank, so that the input's default applies.
BLANK: Any = object()


@dataclass
class Posted:
    data: QueryDict
    files: MultiValueDict
    who: str
    warnings: list[str] = field(default_factory=list)


class Control:
    """Holds what was typed, so that a refused form comes back with every entry in place."""

    widget = "text"

    def __init__(self, spec: Spec, name: str, catalogue: Catalogue) -> None:
        self.spec, self.name, self.catalogue = spec, name, catalogue
        self.label = spec.heading
        self.text = ""
        self.errors: list[str] = []

    @property
    def numeric(self) -> bool:
        return isinstance(self.spec, Number)

    @property
    def choices(self) -> dict[str, str]:
        if isinstance(self.spec, Flag):
            return {"Yes": "Yes", "No": "No"}
        return dict(self.spec.choices) if isinstance(self.spec, Choice) else {}

    @property
    def default_text(self) -> str:
        default = self.spec.default
        if self.spec.required or default is None or default == []:
            return ""
        return (
            self.spec.show(default) if isinstance(self.spec, Choice) else self.spec.to_text(default)
        )

    @property
    def is_blank(self) -> bool:
        return not self.text

    def load(self, raw: Any) -> None:
        if raw is None:
            self.text = "None" if self.spec.nullable else ""
        elif isinstance(raw, dict):
            self.text = self.catalogue.text(raw)
        elif isinstance(self.spec, Choice):
            self.text = self.spec.parse(raw, None)  # type: ignore[arg-type]
        else:
            self.text = self.spec.to_text(raw)

    def bind(self, posted: Posted) -> None:
        # PostgreSQL can neither store nor look up a NUL.
        self.text = posted.data.get(self.name, "").replace("\0", "\ufffd").strip()

    def value(self) -> Any:
        if not self.text:
            return BLANK
        if self.spec.nullable and self.text.lower() == "none":
            return None
        try:
            if self.numeric and self.text.startswith("="):
                return self.catalogue.link(self.text)
            return self.spec.from_text(self.text)
        except ReadError as error:
            self.errors.append(str(error))
            return BLANK

    def looks_like_a_fraction(self) -> bool:
        if not (isinstance(self.spec, Number) and self.spec.unit.is_percent) or "%" in self.text:
            return False
        try:
            return 0 < abs(parse_decimal(self.text)) < 1
        except ReadError:
            return False


class SourceControl(Control):
    """Files to upload, a dataset already uploaded, or another component."""

    widget = "source"

    def __init__(self, spec: Spec, name: str, catalogue: Catalogue) -> None:
        super().__init__(spec, name, catalogue)
        self.options: dict[str, str] = {}
        self.asking = Asking()

    @property
    def choices(self) -> dict[str, str]:
        linkable = self.catalogue.of_kinds(getattr(self.spec, "kinds", ()))
        choices = {f"from:{key}": f"From {title}" for key, title in linkable.items()}
        kind, _, target = self.text.partition(":")
        if kind == "from" and target in self.catalogue.titles:
            choices[self.text] = f"From {self.catalogue.titles[target]}"
        offered = list(Dataset.objects.filter(pk=target)) if kind == "dataset" else []
        if isinstance(self.spec, Files):
            offered += Dataset.objects.exclude(format="")[:30]
        return choices | {f"dataset:{dataset.pk}": dataset.describe() for dataset in offered}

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
            if files := self.asking.bind(self.name, posted.data, posted.files):
                self.take(files, posted.who)
        except ReadError as error:
            self.errors.append(str(error))

    def bind_choice(self, posted: Posted) -> None:
        super().bind(posted)
        # Options were answers about one dataset, and do not carry over to another.
        if posted.data.get(f"{self.name}.was") == self.text:
            self.options = QueryDict(posted.data.get(f"{self.name}.options", "")).dict()

    def take(self, files: list[File], who: str) -> None:
        with self.asking.reading():
            dataset = datasets.store(files, who, self.asking.answers)
        self.text, self.options = f"dataset:{dataset.pk}", {}

    def value(self) -> Any:
        kind, _, target = self.text.partition(":")
        if kind == "dataset":
            return {"dataset": target} | ({"options": self.options} if self.options else {})
        return {"from": target} if kind == "from" else BLANK


def control_for(spec: Spec, name: str, catalogue: Catalogue) -> Control:
    return (SourceControl if isinstance(spec, Files) else Control)(spec, name, catalogue)
