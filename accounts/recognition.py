"""Whether a request is from staff, judged by its headers alone."""

from importlib import import_module
from types import SimpleNamespace
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user
from django.http import parse_cookie

from accounts.models import Token


def has_live_token(authorization: str) -> bool:
    token = Token.named_in(authorization)
    return bool(token and token.is_live)


def has_live_session(cookies: str) -> bool:
    key = parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME)
    request: Any = SimpleNamespace(session=import_module(settings.SESSION_ENGINE).SessionStore(key))
    return bool(key and get_user(request).is_authenticated)
