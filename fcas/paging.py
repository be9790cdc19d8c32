"""Lists, a page at a time."""

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

# How many of each are on a page. A declaration can bring twenty prices, and a statement a result.
SIZES = {"declaration": 10, "contract": 50, "statement": 12, "event": 25, "safetynetprice": 25}
# The parameter of a second list at the same address.
OTHER = "other_page"


def page_of(request: HttpRequest, rows: QuerySet, parameter: str = "page") -> Page:
    return Paginator(rows, SIZES[rows.model._meta.model_name]).get_page(request.GET.get(parameter))
