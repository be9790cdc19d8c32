from django.db import models

from determinations.models.determination import Version


class Submission(models.Model):
    """A stakeholder's response to a draft. It is public only once staff release it."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="submissions")
    stakeholder = models.CharField("name or organisation", max_length=200)
    email = models.EmailField()
    text = models.TextField("submission", max_length=50_000, blank=True)
    # The name in storage, and the name that it was uploaded under.
    attachment = models.CharField(max_length=200, blank=True)
    attachment_name = models.CharField(max_length=255, blank=True)
    confidential = models.BooleanField(default=False)
    released = models.BooleanField(default=False)
    # Why it is left out of the record, as a duplicate is. It is then neither counted nor shown.
    set_aside = models.CharField(max_length=200, blank=True, default="")
    lodged_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True, db_index=True)
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(confidential=True, released=True),
                name="confidential_is_never_released",
            )
        ]

    def get_absolute_url(self) -> str:
        return self.version.url("submission", self.pk)


class Issue(models.Model):
    """A topic that a submission raises, and staff's response, which the final publishes."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="issues")
    topic = models.CharField(max_length=100)
    response = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
