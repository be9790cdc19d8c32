from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin

from accounts.throttle import Throttled
from determinations.errors import AlreadyStarted, BrokenSeal, Conflict, WrongState
from determinations.models import Frozen, Version


class Refusals(MiddlewareMixin):
    """Answers with a page when a step cannot be taken now."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, AlreadyStarted):
            messages.warning(
                request,
                "This was started already, so here it is. To start it again, discard it first.",
            )
            return redirect(error.version)
        if isinstance(error, BrokenSeal):
            return render(request, "determinations/broken.html", {"reason": str(error)}, status=500)
        if isinstance(error, Frozen | Conflict | WrongState):
            return render(request, "409.html", {"reason": str(error)}, status=409)
        if isinstance(error, Version.DoesNotExist):
            # It was discarded while this request waited for it.
            raise Http404
        if isinstance(error, Throttled):
            response = render(request, "429.html", {"reason": str(error)}, status=429)
            response["Retry-After"] = error.wait
            return response
        return None
