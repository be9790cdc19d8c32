import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone

TOKEN_DAYS = 90


class Role(models.TextChoices):
    ANALYST = "analyst"
    APPROVER = "approver"
    ADMIN = "admin"


class User(AbstractUser):
    """A member of staff. Stakeholders have no accounts."""

    role = models.CharField(max_length=10, choices=Role, default=Role.ANALYST)
    # Goes up whenever the account is disabled or enabled. Sessions and password links depend on it.
    epoch = models.PositiveIntegerField(default=0, editable=False)

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            stored = User.objects.filter(pk=self.pk)
            if kwargs.get("update_fields") is None or "is_active" in kwargs["update_fields"]:
                if stored.exclude(is_active=self.is_active).update(epoch=models.F("epoch") + 1):
                    self.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
                self.epoch = stored.values_list("epoch", flat=True).first() or 0
            super().save(*args, **kwargs)

    def clean(self) -> None:
        super().clean()
        # Logs and the two-person rule go by name, so no two may pass for each other.
        names = User.objects.values_list("username", flat=True) if self._state.adding else ()
        for name in names:
            if name != self.username and name.casefold() == self.username.casefold():
                raise ValidationError({"username": f"There is already a user {name}."})

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        plain = super()._get_session_auth_hash(secret)
        return f"{plain}-{self.epoch}" if self.epoch else str(plain)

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

    @classmethod
    def named_in(cls, authorization: str) -> "Token | None":
        """The token of an active user that an Authorization header gives, live or not."""
        scheme, _, secret = authorization.partition(" ")
        if scheme.lower() != "bearer":
            return None
        tokens = cls.objects.filter(digest=token_digest(secret.strip()), user__is_active=True)
        return tokens.select_related("user").first()

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()
