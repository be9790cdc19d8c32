"""Forms for staff's handling of a submission."""

from typing import Any

from django import forms

from determinations.models import Issue, Submission


class HandlingForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    released = forms.BooleanField(
        label="Release to the public",
        required=False,
        help_text="Publishes the name, text and attachment. The final names only released "
        "submissions.",
    )
    set_aside = forms.CharField(
        label="Set aside because",
        required=False,
        max_length=200,
        help_text="Such as “It duplicates submission 12”. It is kept, but not counted or released.",
    )

    def __init__(self, submission: Submission, *args: Any) -> None:
        super().__init__(
            *args, initial={name: getattr(submission, name) for name in self.base_fields}
        )
        if submission.confidential:
            del self.fields["released"]

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("released") and self.cleaned_data.get("set_aside"):
            self.add_error("released", "Clear this: one that is set aside is not released.")
        return dict(self.cleaned_data)


IssueForms = forms.inlineformset_factory(
    Submission,
    Issue,
    fields=["topic", "response"],
    extra=2,
    can_delete_extra=False,
    widgets={"topic": forms.TextInput({"list": "topics"}), "response": forms.Textarea({"rows": 3})},
    help_texts={
        "topic": "A column of the final's table of who raised what.",
        "response": "Published with the final.",
    },
)
