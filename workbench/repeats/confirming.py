"""A form that includes `workbench/repeats/ask_first.html` is confirmed before it acts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

WORDS = ("question", "effect", "button", "back")


def ask_first(request: HttpRequest) -> HttpResponse | None:
    """A page that sends the same entries again, without the question."""
    if "ask-first.question" not in request.POST or not request.user.is_authenticated:
        return None
    entries = request.POST.copy()
    entries.pop("csrfmiddlewaretoken", None)
    words = {word: entries.pop(f"ask-first.{word}", [""])[-1] for word in WORDS}
    if not url_has_allowed_host_and_scheme(words["back"], None):
        words["back"] = reverse("home")
    carried = [(name, value) for name, values in entries.lists() for value in values]
    return render(request, "workbench/repeats/confirm.html", words | {"carried": carried})
