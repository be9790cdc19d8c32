from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from determinations.editing import Conflict
from determinations.models import Frozen


class RefusedChanges(MiddlewareMixin):
    """Answers a change to something published, or to something that has moved on, with a page."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Frozen | Conflict):
            return render(request, "409.html", {"reason": str(error)}, status=409)
        return None
