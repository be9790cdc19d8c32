"""What every page with a form shares."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from determinations.core.inputs.links import Raw
from fcas.forms import SpecForm


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: SpecForm,
    action: Callable[[Raw], Any],
    done: str,
    template: str = "form",
    **context: Any,
) -> HttpResponse:
    """`action` saves what was entered, and returns what to show next."""
    if saved := form.attempt(action):
        messages.success(request, done)
        return redirect(saved)
    return render(request, f"fcas/{template}.html", context | {"form": form})
