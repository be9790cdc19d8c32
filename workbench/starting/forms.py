from typing import Any

from django import forms

from determinations.core.calculating.file import ComponentFile
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.links import Raw
from determinations.core.inputs.parsing import spec_at
from determinations.editing.link_names import LinkNames
from determinations.runs.graph import Graph
from workbench.starting.using import links_of
from workings import Refusal

# No key can be this.
WHOLE = "*"
MOST_ASKED = 30


class Form(forms.Form):
    def refuse(self, refusal: Refusal) -> None:
        for path, message in refusal.problems:
            self.add_error(path if path in self.fields else None, message)


class SaveForm(Form):
    component = forms.ChoiceField(label="What to save")
    name = forms.CharField(max_length=200, help_text="What colleagues will choose it by.")
    description = forms.CharField(
        max_length=1000, required=False, widget=forms.Textarea({"rows": 2}),
        help_text="When to use it, and what to change.",
    )  # fmt: skip
    numbers = forms.TypedChoiceField(
        widget=forms.RadioSelect,
        initial="keep",
        coerce="keep".__eq__,
        choices=[
            ("keep", "Keep them, with their files and sources"),
            (
                "blank",
                "Leave them to be filled in, and keep only rows, formulas, options and links",
            ),
        ],
    )
    replace = forms.BooleanField(required=False, label="Replace a starting point of the same name")

    def __init__(self, graph: Graph, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        titles = [(key, component.title) for key, component in graph.components.items()]
        self.fields["component"].choices = [(WHOLE, "The whole determination"), *titles]

    def clean_component(self) -> str:
        return str(self.cleaned_data["component"]).replace(WHOLE, "")


class StartForm(Form):
    title = forms.CharField(max_length=200, help_text="What stakeholders will search for.")
    jurisdiction = forms.CharField(
        max_length=200, required=False, help_text="The state or territory."
    )
    year = forms.CharField(
        max_length=20, required=False, label="Year being decided",
        help_text="Such as 2025-26. Years in the components' own inputs stay as they were saved.",
    )  # fmt: skip


class AddForm(Form):
    """Asks what each link should point at, since a component of the same name may differ."""

    title = forms.CharField(
        max_length=200, label="Name", help_text="What it is called in this version."
    )

    def __init__(self, graph: Graph, given: ComponentFile, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._names, self._links = LinkNames(graph, ""), links_of(given)
        model = kind_named(given.kind).inputs
        figures = [(text, text[1:]) for text in self._names.suggestions()]
        for link in self._links[:MOST_ASKED]:
            spec = spec_at(model, link.path)
            whole = list(self._names.suppliers(spec).items()) if spec and not link.figure else []
            same = (
                self._names.text({"from": link.key, "figure": link.figure})
                if link.figure
                else link.key
            )
            self.fields[link.path] = forms.ChoiceField(
                label=link.label, required=False, initial=same,
                choices=[("", "Leave it blank"), *(figures if link.figure else whole)],
                help_text="This was a link. Choose what it links to here.",
            )  # fmt: skip

    def links(self) -> dict[str, Raw]:
        chosen = {link: self.cleaned_data.get(link.path) for link in self._links}
        return {
            link.path: self._names.link(text) if link.figure else {"from": text}
            for link, text in chosen.items()
            if text
        }
