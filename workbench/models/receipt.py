from django.db import models


class Receipt(models.Model):
    """A record of one request and its response, so that a repeat does nothing."""

    # Keyed hashes of what identifies the request, and of all that it sent.
    slot = models.CharField(primary_key=True, max_length=64)
    fingerprint = models.CharField(max_length=64)
    # Encrypted with a key that only the request itself gives. Blank until it is answered.
    answer = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
