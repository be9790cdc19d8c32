"""A repeated form or API call is given the first one's answer, and is not done again."""

from contextlib import ExitStack
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.db import connection
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.shortcuts import render
from django.utils import timezone
from rest_framework.exceptions import AuthenticationFailed

from accounts.access import Handler
from accounts.api import BearerAuthentication
from workbench.repeats import confirming, identity, receipts
from workbench.repeats.identity import HEADER, LONGEST_KEY, Identity
from workbench.repeats.receipts import Answer
from workbench.repeats.writes import Writes

CHANGING = ("POST", "PUT", "PATCH", "DELETE")
# Doing these again is harmless, and is what someone who goes back and presses again wants.
HARMLESS = {"sign-in", "sign-out", "calculate", "cancel", "what-if", "bill"}
# Within this, a repeat is a double click, and its sender has not seen the first answer.
DOUBLE_CLICK = timedelta(seconds=5)
# A page that must not be stored, such as one with a token's secret, is shown again this long.
SECRETS_SHOWN_FOR = timedelta(minutes=1)
REPEATED = "That form had been sent already, so nothing more was done."
UNANSWERED = (
    "This was sent already, and is still under way or was cut short. It has not been done again. "
    "See whether it took effect before you try afresh."
)


class AnswerOnce:
    def __init__(self, handler: Handler) -> None:
        self.handler = handler

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method not in CHANGING or "X-Background" in request.headers:
            return self.handler(request)
        with ExitStack() as stack:
            request.attempt = attempt = Attempt(request, stack)
            response = self.handler(request)
        attempt.finish(response)
        return response

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        """Here the route is known, and a form has passed the CSRF check."""
        if not hasattr(request, "attempt"):
            return None
        if request.path.startswith("/api/"):
            return request.attempt.begin_call()
        return confirming.ask_first(request) or request.attempt.begin_form()


class Attempt:
    """One request that may change something. A `begin` method's response replaces the view's."""

    def __init__(self, request: HttpRequest, stack: ExitStack) -> None:
        self._request, self._stack = request, stack
        self._claimed: Identity | None = None
        self._writes = Writes()
        # A token's call that succeeds uses its key up, even if it found nothing to change.
        self._uses_key = False

    def begin_form(self) -> HttpResponse | None:
        request = self._request
        if "csrfmiddlewaretoken" not in request.POST or request.resolver_match.url_name in HARMLESS:
            return None
        try:
            answer = self._claim(identity.of_form(request))
        except receipts.Unanswered:
            return _notice(request, UNANSWERED, 409)
        return answer and _again(request, answer)

    def begin_call(self) -> HttpResponse | None:
        request = self._request
        if not (key := request.headers.get(HEADER)):
            return None
        try:
            self._uses_key = bool(BearerAuthentication().authenticate(request))
        except AuthenticationFailed:
            return None
        if len(key) > LONGEST_KEY:
            return _refusal(f"An {HEADER} can be at most {LONGEST_KEY} characters.", 400)
        try:
            answer = self._claim(identity.of_call(request, anonymous=not self._uses_key))
        except (MultiPartParserError, SuspiciousOperation) as error:
            return _unreadable(request, error)
        except receipts.Mismatch:
            return _refusal(f"This {HEADER} was used for a different request. Choose another.", 422)
        except receipts.Unanswered:
            return _refusal(UNANSWERED, 409)
        return answer and _response(answer, {"Idempotent-Replayed": "true"})

    def _claim(self, asked: Identity) -> Answer | None:
        if (answer := receipts.claim(asked)) is None:
            self._claimed = asked
            self._stack.enter_context(connection.execute_wrapper(self._writes))
        return answer

    def finish(self, response: HttpResponse) -> None:
        if self._claimed:
            done = self._writes.committed or (self._uses_key and response.status_code < 400)
            keep = done and not response.streaming
            receipts.settle(self._claimed, _answer(self._request, response) if keep else None)


def _answer(request: HttpRequest, response: HttpResponse) -> Answer:
    # The public way to read them would also take those that earlier requests left.
    queued = messages.get_messages(request)._queued_messages
    return Answer(
        status=response.status_code,
        headers=dict(response.headers),
        content=response.content,
        messages=[(message.level, str(message)) for message in queued],
        at=timezone.now(),
    )


def _again(request: HttpRequest, answer: Answer) -> HttpResponse:
    age = timezone.now() - answer.at
    if age > SECRETS_SHOWN_FOR and "no-store" in answer.headers.get("Cache-Control", ""):
        return _notice(request, f"{REPEATED} What it gave you is not shown a second time.", 200)
    told = answer.messages
    if age > DOUBLE_CLICK and "Location" in answer.headers:
        told = [(messages.INFO, REPEATED), *told]
    for level, text in told:
        # The browser may or may not have taken the first answer's cookie.
        if messages.Message(level, text) not in messages.get_messages(request):
            messages.add_message(request, level, text)
    return _response(answer, {})


def _response(answer: Answer, more: dict[str, str]) -> HttpResponse:
    if answer.status in (302, 303):
        return HttpResponseRedirect(answer.headers["Location"], status=answer.status)
    return HttpResponse(answer.content, status=answer.status, headers=answer.headers | more)


def _notice(request: HttpRequest, text: str, status: int) -> HttpResponse:
    return render(request, "workbench/repeats/sent.html", {"text": text}, status=status)


def _unreadable(request: HttpRequest, error: Exception) -> HttpResponse | None:
    """A JSON body that is too large has not been read, so the route can refuse it as usual."""
    return _refusal(str(error), 400) if request.content_type in identity.FORM_TYPES else None


def _refusal(detail: str, status: int) -> HttpResponse:
    return JsonResponse({"detail": detail}, status=status)
