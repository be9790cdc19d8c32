"""Forms that cite an input's source, mark it confidential, and release figures."""

from typing import Any

from django import forms
from django.http import QueryDict

from determinations.core.inputs.flat import flatten, row_names, typed_tables
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import locate, spec_at
from determinations.core.inputs.paths import input_name
from determinations.core.inputs.table_spec import Rows
from determinations.models import Component

MOST_LISTED = 1500


def input_labels(component: Component) -> dict[str, str]:
    model = component.definition.inputs
    cells = {item.path: item.label for item in flatten(model, component.inputs)}
    whole = {name: spec.label for name, spec in specs_of(model).items()}
    marked = {path: locate(model, path) for path in [*component.sources, *component.confidential]}
    order = list(whole)
    return dict(
        sorted(
            (marked | whole | cells).items(),
            key=lambda item: (order.index(input_name(item[0])), item[0] not in whole),
        )
    )


class MarkForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    input = forms.ChoiceField(
        help_text="One value, or a whole table or dataset. To change one that is listed above, "
        "follow its link."
    )
    text = forms.CharField(
        label="Source",
        max_length=1000,
        required=False,
        help_text="The publisher, title, date and table or page.",
    )
    link = forms.URLField(
        max_length=1000,
        required=False,
        assume_scheme="https",
        help_text="Where the source can be read.",
    )
    applies = forms.BooleanField(
        label="This source applies to the value as it is now",
        required=False,
        help_text="The value has changed since the source was cited.",
    )
    confidential = forms.BooleanField(
        required=False,
        help_text="Withheld from the public, with its source and every figure that rests on it.",
    )

    def __init__(self, component: Component, chosen: str, *args: Any, **kwargs: Any) -> None:
        initial = {
            "revision": component.revision,
            "input": chosen,
            "confidential": chosen in component.confidential,
        }
        super().__init__(*args, initial=initial | component.sources.get(chosen, {}), **kwargs)
        if not self.initial.get("outdated"):
            del self.fields["applies"]
        labels, model = input_labels(component), component.definition.inputs
        # An input that has marks is opened from their list, with its boxes filled in. Offering it
        # here too would let blank boxes clear its confidential mark unnoticed.
        marked = {*component.sources, *component.confidential}
        listed = {
            path: label
            for number, (path, label) in enumerate(labels.items())
            if path not in marked and (number < MOST_LISTED or "/" not in path)
        }
        if spec_at(model, chosen):
            listed = {chosen: labels.get(chosen) or locate(model, chosen)}
        self.fields["input"].choices = list(listed.items())


class TableMarkForm(forms.Form):
    """Many cells of one typed table at once, such as an owner's units or every heat rate."""

    revision = forms.IntegerField(widget=forms.HiddenInput)
    rows = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none ticked, every row.",
    )
    columns = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none ticked, the whole of each row, its name included.",
    )
    confidential = forms.TypedChoiceField(
        label="Mark these as",
        choices=[("yes", "Confidential"), ("no", "Public")],
        coerce=lambda answer: answer == "yes",
        help_text="A cell stays confidential while its row or its table is. A column's mark does "
        "not reach blank cells. A later value is marked only if every other in its column is.",
    )

    def __init__(self, component: Component, name: str, spec: Rows, *args: Any) -> None:
        super().__init__(*args, initial={"revision": component.revision}, prefix=name)
        self.label, self._rows = spec.label, component.inputs[name]
        self.fields["rows"].choices = list(enumerate(row_names(spec, self._rows)))
        if len(self._rows) > MOST_LISTED:
            del self.fields["rows"]
        self.fields["columns"].choices = [
            (column, cell.label)
            for column, cell in spec.columns.items()
            if any(column in row for row in self._rows)
        ]

    def paths(self) -> list[str]:
        chosen, columns = self.cleaned_data.get("rows"), self.cleaned_data["columns"]
        if not columns:
            return [f"{self.prefix}/{row}" for row in chosen] if chosen else [self.prefix]
        rows = map(int, chosen) if chosen else range(len(self._rows))
        # A blank cell has no number to withhold, and marking one would withhold its whole row.
        return [
            f"{self.prefix}/{row}/{column}"
            for row in rows
            for column in columns
            if self._rows[row].get(column) is not None
        ]


def table_forms(component: Component, posted: QueryDict) -> list[TableMarkForm]:
    return [
        TableMarkForm(component, name, spec, posted if posted.get("table") == name else None)
        for name, spec in typed_tables(component.definition.inputs, component.inputs).items()
        if component.inputs[name]
    ]


class ConfirmForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class ReleaseForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    released = forms.MultipleChoiceField(
        label="Figures to release",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="A released figure is published without its workings. Check that the figures "
        "you release, taken together, do not give away a confidential input.",
    )

    def __init__(
        self, component: Component, withheld: dict[str, str], *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(
            *args,
            initial={"revision": component.revision, "released": component.released},
            **kwargs,
        )
        self.fields["released"].choices = list(withheld.items())
