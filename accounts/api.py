"""Tokens and access rules for the API."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, MethodNotAllowed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from accounts.access import rule_for
from accounts.models import Token, User


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        header = request.headers.get("Authorization", "")
        if header.partition(" ")[0].lower() != "bearer":
            return None
        token = Token.named_in(header)
        if token is None:
            raise AuthenticationFailed("This token is not known.")
        if not token.is_live:
            raise AuthenticationFailed("This token has expired or been revoked.")
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > timedelta(minutes=1):
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class FollowsAccessRule(BasePermission):
    """Applies the view's `rules`, as `access` does for pages."""

    def has_permission(self, request: Request, view: Any) -> bool:
        rule = rule_for(view.rules, request.method)
        if rule is None:
            raise MethodNotAllowed(request.method)
        if request.auth and request.auth.read_only and request.method not in SAFE_METHODS:
            self.message = "This token is read-only."
            return False
        self.message = f"Only {rule.value} can do this."
        return rule.admits(request.user)
