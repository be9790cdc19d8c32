"""Opening the version that a request names, as the edition that its reader may see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from determinations import editions
from determinations.core.edition import ComponentEdition, Edition
from determinations.graph import Graph
from determinations.models import Component, Frozen, Version
from determinations.page_cache import cacheable
from determinations.pages.result import Shown
from determinations.search import visible_versions


@dataclass
class Opened:
    request: HttpRequest
    version: Version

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
        graph = None if self.version.is_published else self.graph
        return editions.edition_of(self.version, public=self.public, graph=graph)

    def component(self, key: str) -> ComponentEdition:
        component = self.edition.component(key)
        if component is None:
            raise Http404
        return component

    def shown(self, key: str) -> Shown:
        return Shown(self.edition, self.component(key), self.query)

    def to_edit(self, key: str) -> Component:
        if self.version.is_published:
            raise Frozen
        if key not in self.graph.components:
            raise Http404
        return self.graph.components[key]

    def render(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        context |= {
            "opened": self,
            "version": self.version,
            "base": self.version.get_absolute_url(),
        }
        context["current"] = self.version.superseded_by()
        return render(self.request, f"determinations/{template}.html", context, status=status)

    def page(self, template: str, **context: Any) -> HttpResponse:
        """A page that is the same for every anonymous reader."""
        return cacheable(self.render(template, **context))


def open_version(request: HttpRequest, slug: str, number: int) -> Opened:
    versions = visible_versions(request.user)
    return Opened(request, get_object_or_404(versions, determination__slug=slug, number=number))
