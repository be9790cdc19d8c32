"""Opening the version that a request names, as the edition that its reader may see."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache

from django.db.models.functions import Length
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from accounts import turns
from determinations.browsing.search import visible_versions
from determinations.core.editions.decision import Decided, decision
from determinations.core.editions.doubts import doubts
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.exports.bundle import Sealed
from determinations.models import Component, Frozen, Snapshot, Version
from determinations.publishing import sealing, snapshots
from determinations.publishing.documents import DOCUMENTS
from determinations.runs.graph import Graph

LARGE_CHARACTERS = 2_000_000


@lru_cache(maxsize=4096)
def _is_large(version: int, published_at: datetime) -> bool:
    stored = Snapshot.objects.filter(version=version).alias(size=Length("public"))
    return bool(stored.filter(size__gt=LARGE_CHARACTERS).exists())


@dataclass
class RequestedVersion:
    """The version that a request names, and what its sender may see and do there."""

    request: HttpRequest
    version: Version

    def __post_init__(self) -> None:
        """Nothing of a publication is shown, or built on, until its seal has held."""
        self.sealed: Sealed | None = None
        if self.version.is_published:
            self._wait_if_large()
            self.sealed = sealing.read(self.version, public=self.public)
            _ = self.edition

    def _wait_if_large(self) -> None:
        """Any page of a large publication is costly. Its downloads have their own lanes."""
        if hasattr(self.request, "turn") and self.request.method in ("GET", "HEAD"):
            route = self.request.resolver_match.url_name.removeprefix("api-")
            if route not in (*DOCUMENTS, "bulk-csv") and _is_large(
                self.version.pk, self.version.published_at
            ):
                turns.wait_for(self.request, "calculations")

    @property
    def staff(self) -> bool:
        return bool(self.request.user.is_authenticated)

    @property
    def public(self) -> bool:
        return not self.staff or self.request.GET.get("edition") == "public"

    @property
    def query(self) -> str:
        return "?edition=public" if self.staff and self.public else ""

    @property
    def editable(self) -> bool:
        return not self.public and not self.version.is_published

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.version)

    @cached_property
    def edition(self) -> Edition:
        if self.sealed:
            return snapshots.thaw(self.version, self.sealed)
        return snapshots.edition_of(self.version, public=self.public, graph=self.graph)

    @cached_property
    def decided(self) -> list[Decided]:
        last_year = snapshots.last_years_edition(self.version, public=self.public)
        return decision(self.edition, last_year)

    @cached_property
    def doubts(self) -> dict[str, str]:
        """Those of an unpublished version that nobody has settled, for staff."""
        found = doubts(self.edition) if self.editable else []
        return {name: message for name, message in found if name not in self.version.settled}

    @cached_property
    def content_digest(self) -> str:
        return snapshots.content_digest(self.edition)

    def component(self, key: str) -> ComponentEdition:
        component = self.edition.component(key)
        if component is None:
            raise Http404
        return component

    def to_edit(self, key: str) -> Component:
        if self.version.is_published:
            raise Frozen
        if key not in self.graph.components:
            raise Http404
        return self.graph.components[key]


def find_version(request: HttpRequest, slug: str, number: int) -> Version:
    return get_object_or_404(
        visible_versions(request.user), determination__slug=slug, number=number
    )


def open_version(request: HttpRequest, slug: str, number: int) -> RequestedVersion:
    return RequestedVersion(request, find_version(request, slug, number))
