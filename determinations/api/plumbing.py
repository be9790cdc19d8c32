"""How the API reads requests, pages its lists and words its refusals."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from django.core.paginator import InvalidPage, Paginator
from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel
from rest_framework import exceptions, views
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from accounts.throttle import Throttled
from accounts.turns import Busy
from determinations.core.calculating.exact_json import read_json
from determinations.errors import AlreadyStarted, BrokenSeal, Conflict, Doubtful, WrongState
from determinations.models import Frozen, Version
from marketdata.errors import Question, ReadError
from workings import Refusal

PAGE = OpenApiParameter("page", int)
PAGE_SIZE = 50
NOT_FOUND = "There is nothing at this address. Without a token, only what is published is found."


class TooLarge(exceptions.APIException):
    status_code = 413


class RevisionNeeded(exceptions.APIException):
    status_code = 428
    default_detail = (
        "Send the ETag that you last read as If-Match, so that no one's change is lost."
    )


class ExactJSON(BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        content = stream.read(limit + 1)
        if len(content) > limit:
            raise TooLarge(
                f"A JSON request can be at most {limit // 1024**2} MB. Upload long tables as "
                f"datasets."
            )
        return read_json(content, "The request")


class AnyAccept(DefaultContentNegotiation):
    """Answers in the route's own type whatever is asked for: a download has only one."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Endpoint(views.APIView):
    rules: dict[str, Rule]
    content_negotiation_class = AnyAccept
    parser_classes: list[type[BaseParser]] = [ExactJSON]

    @property
    def allowed_methods(self) -> list[str]:
        return [method.upper() for method in self.rules]


def paged(request: Request, rows: QuerySet, out: Callable[[Any], BaseModel]) -> Response:
    pages = Paginator(rows, PAGE_SIZE)
    try:
        page = pages.page(request.GET.get("page") or 1)
    except InvalidPage:
        # Giving the last page again would make a script count its rows twice.
        raise Refusal(f"This must be a number from 1 to {pages.num_pages}.", "page") from None
    query = request.GET.copy()
    query["page"] = str(page.number + 1)
    return Response(
        {
            "count": pages.count,
            "next": f"{request.path}?{query.urlencode()}" if page.has_next() else None,
            "results": [out(row).model_dump(mode="json") for row in page],
        }
    )


def handle_exception(error: Exception, context: Any) -> Response | None:
    if isinstance(error, Throttled):
        error = exceptions.Throttled(error.wait, str(error) if isinstance(error, Busy) else None)
    if isinstance(error, exceptions.UnsupportedMediaType):
        wanted = context["view"].parser_classes[0].media_type
        return Response({"detail": f"Send this with the Content-Type {wanted}."}, 415)
    if isinstance(error, Http404 | Version.DoesNotExist):
        return Response({"detail": NOT_FOUND}, 404)
    if isinstance(error, Refusal):
        problems = [problem._asdict() for problem in error.problems]
        return Response({"detail": str(error), "problems": problems}, 400)
    if isinstance(error, Question):
        question = {"option": error.option, "choices": error.choices, "preview": error.preview}
        return Response({"detail": str(error), "question": question}, 400)
    if isinstance(error, Doubtful):
        return Response({"detail": str(error), "doubts": error.doubts}, 409)
    if isinstance(error, AlreadyStarted):
        return Response(
            {"detail": str(error)}, 409, headers={"Location": error.version.url("api-version")}
        )
    for kind, status in (
        (BrokenSeal, 500),
        (ReadError, 400),
        (SuspiciousOperation, 400),
        (Frozen, 409),
        (WrongState, 409),
        (Conflict, 412),
    ):
        if isinstance(error, kind):
            return Response({"detail": str(error)}, status)
    return views.exception_handler(error, context)
