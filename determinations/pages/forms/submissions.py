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

    def __init__(self, submission: Submission, *args: Any) -> None:
        super().__init__(
            *args, initial={"revision": submission.revision, "released": submission.released}
        )
        if submission.confidential:
            del self.fields["released"]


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
