"""Finding a determination."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import Rule, access
from determinations.views.opening import visible_versions


@access(get=Rule.ANYONE)
def home(request: HttpRequest) -> HttpResponse:
    page = Paginator(visible_versions(request.user).order_by("-updated_at"), 25).get_page(
        request.GET.get("page")
    )
    return render(request, "determinations/home.html", {"page": page})


@access(get=Rule.ANYONE)
def determination(request: HttpRequest, slug: str) -> HttpResponse:
    """The address that always leads to the latest version."""
    latest = visible_versions(request.user).filter(determination__slug=slug).last()
    if latest is None:
        raise Http404
    return redirect(latest)
