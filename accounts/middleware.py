from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django_otp import user_has_device

from accounts.access import Handler


def require_second_step(handler: Handler) -> Handler:
    """A password alone opens nothing for someone who has, or must have, an authenticator."""

    def respond(request: HttpRequest) -> HttpResponse:
        user = request.user
        owed = (
            user.is_authenticated
            and not user.is_verified()
            and (user.must_use_totp or user_has_device(user))
        )
        if owed and request.path not in (reverse("two-step"), reverse("sign-out")):
            return redirect(f"{reverse('two-step')}?{urlencode({'next': request.get_full_path()})}")
        return handler(request)

    return respond
