import logging
import re
import time
from functools import partial

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect, JsonResponse
from django.middleware.common import CommonMiddleware
from django.shortcuts import render

from accounts.access import Handler
from accounts.turns import Busy, Turn

logger = logging.getLogger("gazettal.requests")

# Set by the server, to the limit, on a request whose body it would not take.
REFUSED = "HTTP_GAZETTAL_BODY_OVER"
PASSWORD_PATHS = ("/sign-in/", "/password/")

# Plotly adds an empty style element and fills it through the CSS object model.
EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data: blob:; "
    f"style-src 'self' {EMPTY_STYLE}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class AddSlash(CommonMiddleware):
    """After a 301 a client repeats a POST as a GET, which could answer 200 having done nothing."""

    response_redirect_class = partial(HttpResponsePermanentRedirect, preserve_request=True)


def content_security_policy(handler: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        response = handler(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return respond


def log_requests(handler: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = handler(request)
        if logger.isEnabledFor(logging.INFO) and not request.path.startswith(settings.PROBE_PATHS):
            # A password link is as good as the password.
            path = "/password/" if request.path.startswith("/password/") else request.path
            fields = {
                "method": request.method,
                "path": path,
                "status": response.status_code,
                "milliseconds": round(1000 * (time.perf_counter() - started)),
                "address": request.META.get("REMOTE_ADDR"),
            }
            logger.info(
                "%s %r %s", request.method, path, response.status_code, extra={"fields": fields}
            )
        return response

    return respond


def largest_body(path: str, *, staff: bool) -> int:
    """In bytes."""
    if re.search(r"/components/[^/]+/what-if/$", path):
        return int(settings.LARGEST_WHAT_IF_KB * 1024)
    if re.search(r"/versions/\d+/bill/$", path):
        return int(settings.LARGEST_METER_FILE_MB * 1024**2)
    return int((settings.LARGEST_UPLOAD_MB if staff else settings.LARGEST_ANONYMOUS_MB) * 1024**2)


def _is_staff(request: HttpRequest) -> bool:
    if request.path.startswith("/api/v1/"):
        # The API refuses a false token before it does any work, or reads a body.
        bearer = request.headers.get("Authorization", "").lower().startswith("bearer ")
        return bearer and request.path not in ("/api/v1/", "/api/v1/schema/")
    return bool(request.user.is_authenticated)


def _refusal(request: HttpRequest, status: int, reason: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": reason}, status=status)
    return render(request, f"{status}.html", {"reason": reason}, status=status)


def limit_request_size(handler: Handler) -> Handler:
    """Refuses by the stated length, before any of the body is parsed."""

    def respond(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        refused = request.META.get(REFUSED, "")[:20]
        if refused.isdecimal():
            limit = int(refused)
        else:
            limit = largest_body(request.path, staff=length != "0" and _is_staff(request))
            if not length.isdecimal() or int(length) <= limit:
                return handler(request)
        size = f"{limit // 1024:,} kB" if limit % 1024**2 else f"{limit // 1024**2:,} MB"
        return _refusal(request, 413, f"A request can be at most {size}.")

    return respond


def take_turns(handler: Handler) -> Handler:
    """Anonymous requests that the page cache could not answer queue for a few places."""

    def respond(request: HttpRequest) -> HttpResponse:
        if request.path.startswith(settings.PROBE_PATHS) or _is_staff(request):
            return handler(request)
        turn = request.turn = Turn(request)
        signing_in = request.method == "POST" and request.path.startswith(PASSWORD_PATHS)
        try:
            response = turn.answer(request, "passwords" if signing_in else "pages", handler)
        except Busy as busy:
            response = _refusal(request, 429, str(busy))
            response["Retry-After"] = busy.wait
        except BaseException:
            turn.end()
            raise
        turn.end_with(response)
        return response

    return respond
