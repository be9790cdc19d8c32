from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response

from fcas.paging import page_of

PAGE = OpenApiParameter("page", int)


def answer(shape: BaseModel, status: int = 200, revision: int | None = None) -> Response:
    headers = {"ETag": f'"{revision}"'} if revision else {}
    return Response(shape.model_dump(mode="json"), status, headers=headers)


def listing(
    request: Request,
    rows: QuerySet,
    shape: Callable[[Any], BaseModel],
    parameter: str = "page",
    path: str = "",
) -> dict[str, Any]:
    """The fields of a `Paged`. `path` is where the list is read, if not at this request's."""
    page, query = page_of(request, rows, parameter), request.GET.copy()
    query[parameter] = str(page.number + 1)
    return {
        "count": page.paginator.count,
        "next": f"{path or request.path}?{query.urlencode()}" if page.has_next() else None,
        "results": [*map(shape, page)],
    }
