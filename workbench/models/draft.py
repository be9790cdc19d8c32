from django.conf import settings
from django.db import models

from determinations.models import Version


class Draft(models.Model):
    """What one person has typed into one component's form and not yet saved."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # The address of the form, which names the component or the kind being added.
    address = models.CharField(max_length=500)
    typed = models.JSONField()
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["version", "user", "address"], name="one_draft_each")
        ]
