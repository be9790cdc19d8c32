from django.db import models
from django.urls import reverse

from determinations.core.editions.edition import DatasetInfo


class Dataset(models.Model):
    """Uploaded files, named by a hash of their content and the options they are read with."""

    id = models.CharField(primary_key=True, max_length=64)
    # The name of a file format, or "" for rows of a table input.
    format = models.CharField(max_length=50, blank=True)
    title = models.CharField(max_length=200)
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

    def describe(self) -> str:
        count = len(self.files)
        files = self.files[0]["name"] if count == 1 else f"{count} files"
        span = (self.summary or {}).get("span")
        return f"{self.title}: {files}" + (f", {span}" if span else "")
