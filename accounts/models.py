import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

TOKEN_DAYS = 90


class Role(models.TextChoices):
    ANALYST = "analyst"
    APPROVER = "approver"
    ADMIN = "admin"


class User(AbstractUser):
    """A member of staff. Stakeholders have no accounts."""

    role = models.CharField(max_length=10, choices=Role, default=Role.ANALYST)

    @property
    def can_approve(self) -> bool:
        return self.role in (Role.APPROVER, Role.ADMIN)

    @property
    def must_use_totp(self) -> bool:
        return bool(settings.REQUIRE_TOTP) and self.can_approve

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN


def token_digest(secret: str) -> str:
    # A token has 256 random bits, so a plain hash resists guessing and outlives the secret key.
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    @classmethod
    def issue(
        cls, user: User, name: str, days: int = TOKEN_DAYS, *, read_only: bool = False
    ) -> str:
        """Make a token and return its secret, which is stored nowhere."""
        secret = "gz_" + secrets.token_urlsafe(32)
        cls.objects.create(
            user=user,
            name=name,
            digest=token_digest(secret),
            read_only=read_only,
            expires_at=timezone.now() + timedelta(days=days),
        )
        return secret

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()
