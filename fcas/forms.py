"""Forms drawn from the definitions in `fcas.inputs`, which also judge what is entered."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.paths import InputPath, input_name
from determinations.core.inputs.typed_text import BLANK, read_text
from determinations.errors import Conflict
from determinations.pages.forms.questions import UploadQuestions
from determinations.storage import datasets
from determinations.storage.fitting import datasets_for
from fcas.calculations.days import DAY
from fcas.calculations.settlement.cover import QuarterCap
from fcas.inputs import ContractInputs, StatementInputs
from fcas.models import Declaration
from fcas.prices import Price
from marketdata.calendar import quarters_between
from marketdata.errors import ReadError
from workings import Refusal

Outcome = TypeVar("Outcome")
CAP_COLUMNS = ("cap_mw", "peak_cap_mw")


class SpecField(forms.CharField):
    """Cleans to a raw value."""

    def __init__(self, spec: Spec) -> None:
        widget = forms.TextInput({"class": "number"} if spec.numeric else {})
        if spec.options:
            widget = forms.Select(choices=spec.options)
        elif spec.is_date:
            widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        super().__init__(
            label=spec.heading,
            help_text=spec.help,
            required=spec.default is not None,
            initial=None if spec.required else spec.default,
            widget=widget,
        )
        self.spec = spec

    def to_python(self, value: Any) -> Any:
        try:
            raw = read_text(self.spec, super().to_python(value))
            return "" if raw is BLANK else raw
        except ReadError as error:
            raise forms.ValidationError(str(error)) from None


class SpecForm(forms.Form):
    """Give `revision` among the initial values to guard against a lost update."""

    def __init__(self, model: type[Inputs], data: Any, initial: Raw | None = None) -> None:
        super().__init__(data, initial=initial)
        self.model = model
        for name, spec in specs_of(model).items():
            if spec.widget == "text":
                self.fields[name] = SpecField(spec)
        if "revision" in self.initial:
            self.fields["revision"] = forms.IntegerField(widget=forms.HiddenInput)

    def offer_prices(self, prices: Iterable[Price], help_text: str, prompt: str = "") -> None:
        """With a `prompt`, no price is chosen until someone chooses it."""
        field, choices = self.fields["price"], [(price.reference, price.label) for price in prices]
        field.widget = forms.Select(choices=[("", prompt), *choices] if prompt else choices)
        field.help_text, field.required = help_text, True

    def raw(self) -> Raw:
        return {n: value for n in specs_of(self.model) if (value := self.cleaned_data.get(n))}

    @property
    def revision(self) -> int:
        return int(self.cleaned_data["revision"])

    def field_at(self, path: str) -> str | None:
        name = input_name(path)
        return name if name in self.fields and not self[name].is_hidden else None

    def attempt(self, action: Callable[[Raw], Outcome]) -> Outcome | None:
        """What the action gives, or None with the reasons in place on the form."""
        if not self.is_valid():
            return None
        try:
            return action(self.raw())
        except Refusal as refusal:
            for name, message in [(self.field_at(p), text) for p, text in refusal.problems]:
                self.add_error(name, message)
        except Conflict as conflict:
            self.add_error(None, f"{conflict} Open it again to see their change, then make yours.")
        return None


class ContractForm(SpecForm):
    """Has a pair of boxes for each quarter of the declaration."""

    def __init__(self, declaration: Declaration, data: Any, initial: Raw) -> None:
        super().__init__(ContractInputs, data, initial)
        self.quarters = quarters_between(declaration.first_day, declaration.last_day + DAY)
        for quarter in self.quarters:
            for column in CAP_COLUMNS:
                field = SpecField(specs_of(QuarterCap)[column])
                field.required, field.help_text = False, ""
                field.widget.attrs["aria-label"] = f"{field.label}, {quarter}"
                self.fields[f"{quarter}.{column}"] = field
        for row in initial.get("caps", []):
            self.initial |= {f"{row['quarter']}.{c}": row.get(c) for c in CAP_COLUMNS}

    def visible_fields(self) -> list[forms.BoundField]:
        return [field for field in super().visible_fields() if "." not in field.name]

    def cap_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(q, [self[f"{q}.{column}"] for column in CAP_COLUMNS]) for q in self.quarters]

    def has_caps(self) -> bool:
        return any(cell.value() for _, cells in self.cap_rows() for cell in cells)

    def raw(self) -> Raw:
        rows = {
            q: {c: value for c in CAP_COLUMNS if (value := self.cleaned_data.get(f"{q}.{c}"))}
            for q in self.quarters
        }
        return super().raw() | {"caps": [{"quarter": q} | row for q, row in rows.items() if row]}

    def field_at(self, path: str) -> str | None:
        name, row, column = InputPath.parse(path)
        if name != "caps" or row is None:
            return super().field_at(path)
        quarter = self.raw()["caps"][row]["quarter"]
        return f"{quarter}.{column if column in CAP_COLUMNS else CAP_COLUMNS[0]}"


class ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class StatementForm(SpecForm):
    """Files are stored as they arrive, so that a refused form need not upload them again."""

    FILES = ("intervals", "dispatch_prices", "unit_dispatch")

    def __init__(self, request: HttpRequest, initial: Raw) -> None:
        data = request.POST.copy() if request.method == "POST" else None
        super().__init__(StatementInputs, data, initial)
        self.unreadable: dict[str, str] = {}
        self.questions = {name: UploadQuestions() for name in self.FILES}
        for name in self.FILES:
            spec = specs_of(StatementInputs)[name]
            self._store(request, name)
            chosen = self.data.get(name, self.initial.get(name, ""))
            choices = {"": "Upload below"} | datasets_for(spec, chosen)
            self.fields[name] = forms.ChoiceField(
                label=spec.label, help_text=spec.help, choices=choices, required=spec.required
            )
            self.fields[f"{name}.files"] = forms.Field(
                label=f"Upload {spec.label.lower()}", widget=ManyFiles, required=False
            )
        self.fields["self_units"] = self.fields.pop("self_units")
        # The list is left blank when files are chosen, which a browser must not stop.
        self.use_required_attribute = False

    def _store(self, request: HttpRequest, name: str) -> None:
        questions = self.questions[name]
        try:
            if files := questions.bind(name, request.POST, request.FILES):
                with questions.catching():
                    stored = datasets.store(files, request.user.username, questions.answers)
                self.data[name] = stored.pk
        except ReadError as error:
            self.unreadable[name] = str(error)

    def clean(self) -> None:
        for name, reason in self.unreadable.items():
            self.errors.pop(name, None)
            self.add_error(f"{name}.files", reason)

    def raw(self) -> Raw:
        return {n: {"dataset": v} if n in self.FILES else v for n, v in super().raw().items()}
