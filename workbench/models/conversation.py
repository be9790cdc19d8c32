from django.db import models

from determinations.models import Version


class Thread(models.Model):
    """Comments on one place in a version. While open, it shows in the versions that follow too."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    # The component, or blank for the whole version.
    key = models.CharField(max_length=80, blank=True)
    # The fields of a `Place`, or nothing for the whole component.
    place = models.JSONField(default=dict)
    # What the place was called, and what it held, when the thread began.
    label = models.TextField(blank=True)
    value = models.TextField(blank=True)
    sent_back = models.BooleanField(default=False)
    resolved_by = models.CharField(max_length=150, blank=True)
    resolved_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    who = models.CharField(max_length=150)
    at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["id"]
