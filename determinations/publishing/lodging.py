"""What a stakeholder must give to lodge a submission, on the page or over the API."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from determinations.models import Submission

MOST_MEGABYTES = 20


EXTENSIONS = (
    ".pdf",
    ".docx",
    ".doc",
    ".odt",
    ".rtf",
    ".txt",
    ".xlsx",
    ".xls",
    ".ods",
    ".csv",
    ".png",
    ".jpg",
    ".jpeg",
)


class SubmissionForm(forms.ModelForm):
    upload = forms.FileField(
        label="Attachment",
        required=False,
        help_text=f"A document, workbook or picture of up to {MOST_MEGABYTES} MB.",
    )
    field_order = ["stakeholder", "email", "text", "upload", "confidential"]

    class Meta:
        model = Submission
        fields = ["stakeholder", "email", "text", "confidential"]
        labels = {"confidential": "Keep this confidential"}
        help_texts = {
            "stakeholder": "Shown with your submission if it is published.",
            "email": "For the regulator to reach you. It is never published.",
            "text": "Say what you think here, or attach a document, or both.",
            "confidential": "Staff will read it, but neither it nor your name will be published.",
        }

    def clean_upload(self) -> UploadedFile | None:
        upload = self.cleaned_data["upload"]
        if upload and upload.size > MOST_MEGABYTES * 1024**2:
            raise forms.ValidationError(f"This is larger than {MOST_MEGABYTES} MB.")
        if upload and PurePath(upload.name).suffix.lower() not in EXTENSIONS:
            raise forms.ValidationError(f"Attach one of these types: {' '.join(EXTENSIONS)}")
        return upload

    def clean(self) -> dict[str, Any]:
        if not self.errors and not (self.cleaned_data["text"] or self.cleaned_data["upload"]):
            self.add_error("text", "Write something here, or attach a document.")
        return dict(self.cleaned_data)
