import logging
import time
from functools import partial

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect, JsonResponse
from django.middleware.common import CommonMiddleware
from django.shortcuts import render

from accounts.access import Handler

logger = logging.getLogger("gazettal.requests")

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


def limit_request_size(handler: Handler) -> Handler:
    """Refuses by the stated length, before any of the body is parsed."""

    def respond(request: HttpRequest) -> HttpResponse:
        length, api = request.META.get("CONTENT_LENGTH") or "0", request.path.startswith("/api/")
        # The API refuses a false token before it reads a body.
        bearer = request.headers.get("Authorization", "").lower().startswith("bearer ")
        staff = bearer if api else length != "0" and request.user.is_authenticated
        limit = settings.LARGEST_UPLOAD_MB if staff else settings.LARGEST_ANONYMOUS_MB
        if not length.isdecimal() or int(length) <= limit * 1024**2:
            return handler(request)
        reason = f"A request can be at most {limit:,} MB."
        if api:
            return JsonResponse({"detail": reason}, status=413)
        return render(request, "413.html", {"reason": reason}, status=413)

    return respond
