"""Sending a form again, once its sender has signed in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views import csrf

from accounts.access import Rule, access
from workbench.editor.held_forms import HELD, to_hold

TEMPLATE = "workbench/editor/resume.html"


@access(get=Rule.STAFF)
def resume(request: HttpRequest) -> HttpResponse:
    held = request.session.get(HELD)
    if not held or held["user"] != str(request.user.pk):
        request.session.pop(HELD, None)
        return redirect("home")
    # It is kept until their next post, so that this page can be reloaded.
    request.session[HELD] = held | {"offered": True}
    return render(request, TEMPLATE, held)


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in from another tab changes the token that an open form carries."""
    own_origin = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if not (own_origin and request.method == "POST" and request.user.is_authenticated):
        return csrf.csrf_failure(request, reason)
    return render(request, TEMPLATE, to_hold(request), status=403)
