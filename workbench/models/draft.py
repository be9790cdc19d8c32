from typing import Any

from django.conf import settings
from django.db import models
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from determinations.models import Component, Version


class Draft(models.Model):
    """What one person has typed into one form and not yet saved."""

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


@receiver(post_save, sender=Version)
def _forget_on_publishing(instance: Version, **_: Any) -> None:
    if instance.is_published:
        Draft.objects.filter(version=instance).delete()


@receiver(post_delete, sender=Component)
def _forget_on_removing(instance: Component, **_: Any) -> None:
    """Another component may be given its key."""
    Draft.objects.filter(version=instance.version_id, address=f"components/{instance.key}").delete()
