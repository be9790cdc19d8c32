"""Telling a repeated request from a fresh one.

Django masks its CSRF token anew for each page, so the token that a form sends names the page that
it came from. A repeat is the same page sending the same entries, and no form needs a field for it.
"""

import hashlib
import json
from base64 import urlsafe_b64encode
from typing import NamedTuple

from cryptography.fernet import Fernet
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
FORM_TYPES = ("multipart/form-data", "application/x-www-form-urlencoded")


class Identity(NamedTuple):
    """Neither text is stored, so the database alone cannot open an answer or test a password."""

    # Requests that share this are one action.
    name: str
    content: str

    @property
    def slot(self) -> str:
        return _keyed("slot", self.name).hex()

    @property
    def fingerprint(self) -> str:
        return _keyed("fingerprint", self.name + self.content).hex()

    @property
    def cipher(self) -> Fernet:
        return Fernet(urlsafe_b64encode(_keyed("answer", self.name + self.content)))


def of_form(request: HttpRequest) -> Identity:
    cookie = settings.SESSION_COOKIE_NAME if request.user.pk else settings.CSRF_COOKIE_NAME
    content = _content(request)
    return Identity(json.dumps([request.user.pk, request.COOKIES.get(cookie), content]), content)


def of_call(request: HttpRequest, *, anonymous: bool) -> Identity:
    """A key belongs to its token. Anonymous callers may share one, so theirs count with content."""
    content = _content(request)
    sender = content if anonymous else request.headers["Authorization"]
    return Identity(json.dumps([sender, request.headers[HEADER]]), content)


def _content(request: HttpRequest) -> str:
    """A form is hashed by its parts, since each sending has a multipart boundary of its own."""
    if request.method == "POST" and request.content_type in FORM_TYPES:
        files = [(name, [*map(_file, uploads)]) for name, uploads in request.FILES.lists()]
        body: object = [sorted(request.POST.lists()), sorted(files)]
    else:
        body = hashlib.sha256(request.body).hexdigest()
    whole = json.dumps([request.method, request.get_full_path(), body])
    return hashlib.sha256(whole.encode()).hexdigest()


def _file(upload: UploadedFile) -> tuple[str, str]:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    upload.seek(0)
    return upload.name, digest.hexdigest()


def _keyed(purpose: str, text: str) -> bytes:
    return bytes(salted_hmac(f"gazettal.repeats.{purpose}", text, algorithm="sha256").digest())
