from django.db import models
from django.urls import reverse

from determinations.core.editions.edition import DatasetInfo


class Dataset(models.Model):
    """Uploaded files, named by a hash of their content and the options they are read with."""

    id = models.CharField(primary_key=True, max_length=64)
    # The name of a file format, or "" for rows of a table input.
    format = models.CharField(max_length=50, blank=True)
    title = models.CharField(max_length=200)
    # What staff call it. It is in no edition, so renaming changes nothing that is approved.
    name = models.CharField(max_length=200, blank=True, default="")
    # Each file's name, sha256 and size.
    files = models.JSONField()
    # The SHA-256 of each file inside those that are archives. Null until it is first needed.
    packed = models.JSONField(null=True)
    options = models.JSONField(default=dict)
    summary = models.JSONField(null=True)
    uploaded_by = models.CharField(max_length=150)
    uploaded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-uploaded_at"]

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.id])

    def info(self) -> DatasetInfo:
        return DatasetInfo(
            title=self.title,
            files=self.files,
            options=self.options,
            summary=self.summary,
            packed=self.packed or [],
        )

    @property
    def called(self) -> str:
        count = len(self.files)
        files = self.files[0]["name"] if count == 1 else f"{count} files"
        return self.name or f"{self.title}: {files}"

    @property
    def span(self) -> str:
        return str((self.summary or {}).get("span", ""))

    @property
    def regions(self) -> str:
        return ", ".join((self.summary or {}).get("regions", ()))

    def describe(self) -> str:
        return ", ".join(filter(None, [self.called, self.regions, self.span]))
