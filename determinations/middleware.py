from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from accounts.throttle import Throttled
from determinations.editing import Conflict
from determinations.models import Frozen, Version
from determinations.publishing import NotNow


class Refusals(MiddlewareMixin):
    """Answers with a page when a step cannot be taken now."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Frozen | Conflict | NotNow):
            return render(request, "409.html", {"reason": str(error)}, status=409)
        if isinstance(error, Version.DoesNotExist):
            # It was discarded while this request waited for it.
            raise Http404
        if isinstance(error, Throttled):
            response = render(request, "429.html", {"reason": str(error)}, status=429)
            response["Retry-After"] = error.wait
            return response
        return None
