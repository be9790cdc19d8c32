from django.db import models


class StartingPoint(models.Model):
    """A component or a whole determination that staff have kept, to start others from."""

    name = models.CharField(max_length=200, unique=True)
    description = models.TextField(blank=True)
    # A determination file.
    file = models.JSONField()
    whole = models.BooleanField()
    author = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
