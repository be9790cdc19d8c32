"""Forms that cite an input's source, mark it confidential, and release figures."""

from typing import Any

from django import forms

from determinations.core.flat import flatten
from determinations.core.model import specs_of
from determinations.core.parsing import locate, spec_at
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
            key=lambda item: (order.index(item[0].split("/")[0]), "/" in item[0]),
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
