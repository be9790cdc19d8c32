"""A form that arrives after its sender's sign-in has lapsed is held, and offered to them again."""

from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from accounts.access import Handler

# Names the member of staff who uses this browser, and grants no access. Only their forms are held,
# so that strangers cannot fill the session store.
COOKIE = "staff"
COOKIE_SECONDS = 30 * 86_400
HELD = "held form"


def to_hold(request: HttpRequest) -> dict[str, Any]:
    """What was posted and where, less its files and passwords."""
    entries = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken" and "password" not in name
    ]
    return {
        "address": request.get_full_path(),
        "entries": entries,
        "had_files": bool(request.FILES),
    }


def hold_forms(handler: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        response = handler(request)
        if request.path.startswith("/api/"):
            return response
        known = request.get_signed_cookie(COOKIE, "", salt=HELD, max_age=COOKIE_SECONDS)
        if request.user.is_authenticated:
            if request.method == "POST" and request.session.get(HELD, {}).get("offered"):
                del request.session[HELD]
            if known != str(request.user.pk):
                response.set_signed_cookie(
                    COOKIE,
                    str(request.user.pk),
                    salt=HELD,
                    max_age=COOKIE_SECONDS,
                    secure=settings.SESSION_COOKIE_SECURE,
                    httponly=True,
                    samesite="Strict",
                )
        elif known and _was_turned_away(request, response):
            request.session[HELD] = to_hold(request) | {"user": known}
            return redirect_to_login(reverse("resume"))
        return response

    return respond


def _was_turned_away(request: HttpRequest, response: HttpResponse) -> bool:
    to_sign_in = response.get("Location", "").startswith(f"{reverse('sign-in')}?next=")
    return request.method == "POST" and to_sign_in and "X-Background" not in request.headers
