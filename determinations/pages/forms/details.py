"""Forms for a determination as a whole."""

from typing import Any

from django import forms

from determinations.core.calculating.file import Details, validated
from determinations.editing.examples import starting_points
from determinations.models import Version
from marketdata.errors import ReadError
from marketdata.spelling import parse_year
from workings import Refusal


class YearField(forms.CharField):
    def __init__(self) -> None:
        super().__init__(
            required=False,
            label="Year being decided",
            help_text="Such as 2021-22. Components take their year from this.",
        )

    def clean(self, value: Any) -> str:
        try:
            return (text := super().clean(value)) and parse_year(text)
        except ReadError as error:
            raise forms.ValidationError(str(error)) from None


class DetailsForm(forms.ModelForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    # The values that it started from, so that a colleague's changes can be merged.
    opened = forms.CharField(widget=forms.HiddenInput, required=False)
    year = YearField()

    class Meta:
        model = Version
        fields = [
            "title", "jurisdiction", "year", "stage", "effective_from", "consultation_closes",
            "note", "legal_basis", "reasons", "findings",
        ]  # fmt: skip
        help_texts = {
            "title": "What stakeholders will search for.",
            "jurisdiction": "The state or territory.",
            "stage": "A draft is published for consultation. A final sets the prices.",
            "effective_from": "The first day on which the prices apply.",
            "consultation_closes": "Stakeholders can lodge submissions until the end of this day.",
            "note": "A sentence or two that stands under the title.",
            "legal_basis": "The Act, rule or instrument under which this is made.",
            "reasons": "The statement of reasons, in Markdown.",
            "findings": "Failed compliance checks are always listed as findings. Say here what "
            "follows from them.",
        }
        widgets = {
            "effective_from": forms.DateInput({"type": "date"}, "%Y-%m-%d"),
            "consultation_closes": forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        } | {name: forms.Textarea({"rows": 3}) for name in ("note", "legal_basis", "findings")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stages = self.instance.possible_stages()
        self.fields["stage"].choices = [
            choice for choice in Version.Stage.choices if choice[0] in stages
        ]

    def clean(self) -> dict[str, Any]:
        # The same limits as a file's, so that a bundle of this version always opens.
        try:
            validated(
                Details, {n: v for n, v in self.cleaned_data.items() if n in self.Meta.fields}
            )
        except Refusal as refusal:
            for path, message in refusal.problems:
                self.add_error(path, message)
        return dict(self.cleaned_data)


class NewForm(forms.Form):
    title = forms.CharField(max_length=200, help_text="What stakeholders will search for.")
    jurisdiction = forms.CharField(
        max_length=200, required=False, help_text="The state or territory."
    )
    year = YearField()
    start = forms.ChoiceField(
        label="Starting point",
        widget=forms.RadioSelect,
        required=False,
        help_text="Each comes with its components already linked. You can add or remove any.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(name, f"{file.title}: {file.note}") for name, file in starting_points().items()]
        self.fields["start"].choices = [*choices, ("", "Empty: add components one at a time.")]
