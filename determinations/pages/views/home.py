"""Finding a determination."""

from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.contrib.syndication.views import Feed
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import escape

from accounts.access import Rule, access
from determinations.browsing.entries import entries
from determinations.browsing.full_text import MOST_INDEXED_IN_A_REQUEST
from determinations.browsing.search import visible_versions
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.exports.publisher import LOGO_TYPES
from determinations.models import Version
from determinations.publishing import catalogue
from determinations.publishing.page_cache import cacheable

PAGE_SIZE = 20


@access(get=Rule.ANYONE)
def home(request: HttpRequest) -> HttpResponse:
    indexed = catalogue.catch_up(MOST_INDEXED_IN_A_REQUEST)
    visible = visible_versions(request.user)
    filters = [
        (
            name,
            [
                (value, value)
                for value in visible.exclude(**{name: ""})
                .order_by(name)
                .values_list(name, flat=True)
                .distinct()
            ],
        )
        for name in ("jurisdiction", "subject", "year")
    ]
    filters.append(("stage", Version.Stage.choices))
    waiting = []
    if request.user.is_authenticated:
        filters.append(("state", Version.State.choices))
        waiting = list(
            visible.filter(state=Version.State.IN_REVIEW).order_by("updated_at")[:PAGE_SIZE]
        )
    context = {
        "page": entries(request.user, request.GET),
        "filtering": any(request.GET.get(name) for name, _ in filters),
        "filters": [(name, choices, request.GET.get(name)) for name, choices in filters],
        "searching": any(value for name, value in request.GET.items() if name != "page"),
        "waiting": waiting,
    }
    response = render(request, "determinations/home.html", context)
    return cacheable(response) if indexed else response


@access(get=Rule.ANYONE)
def logo(request: HttpRequest) -> HttpResponse:
    path = Path(settings.PUBLISHER.logo)
    if path.suffix.lower() not in LOGO_TYPES or not path.is_file():
        raise Http404
    response = HttpResponse(path.read_bytes(), content_type=LOGO_TYPES[path.suffix.lower()])
    # An SVG file can hold a script.
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    return cacheable(response)


@access(get=Rule.ANYONE)
def determination(request: HttpRequest, slug: str) -> HttpResponse:
    """The address that always leads to the latest version."""
    latest = visible_versions(request.user).filter(determination__slug=slug).last()
    if latest is None:
        raise Http404
    return redirect(latest)


class Publications(Feed):
    feed_type = Atom1Feed
    title = "Published determinations"
    link = "/"

    def author_name(self) -> str:
        return settings.PUBLISHER.name or "Gazettal"

    def items(self) -> QuerySet:
        published = Version.objects.filter(state=Version.State.PUBLISHED)
        published = published.annotate(digest=F("snapshot__digest"))
        return published.select_related("determination").order_by(
            Coalesce("determination__withdrawn_at", "published_at").desc()
        )[:50]

    def item_title(self, item: Version) -> str:
        return CONTROL_CHARACTERS.sub(" ", f"{item.standing}: {item.title}")

    def item_description(self, item: Version) -> str:
        # Feed readers take a summary as HTML.
        parts = [item.determination.withdrawal, item.note, f"Digest: {item.digest}"]
        return str(escape(CONTROL_CHARACTERS.sub(" ", " ".join(filter(None, parts)))))

    def item_pubdate(self, item: Version) -> datetime:
        return item.published_at

    def item_updateddate(self, item: Version) -> datetime:
        return item.determination.withdrawn_at or item.published_at


@access(get=Rule.ANYONE)
def feed(request: HttpRequest) -> HttpResponse:
    return cacheable(Publications()(request))
