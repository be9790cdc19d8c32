"""The version that a page is about, with the means to render it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from determinations.browsing.requested import RequestedVersion, find_version
from determinations.core.editions.decision import applying, period_of
from determinations.pages.display.result import Shown
from determinations.publishing.page_cache import cacheable


class VersionPage(RequestedVersion):
    def shown(self, key: str) -> Shown:
        paging = self.request.GET.get("table", ""), self.request.GET.get("page", "")
        return Shown(self.edition, self.component(key), self.query, paging)

    def when(self, subject: str = "This decision", year: str = "") -> str:
        if self.version.determination.withdrawn_at or self.version.superseded_by():
            return ""
        return applying(self.edition, period_of(self.edition, year), subject)

    def render(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        context |= {
            "requested": self,
            "version": self.version,
            "base": self.version.get_absolute_url(),
        }
        context["current"] = self.version.superseded_by()
        return render(self.request, f"determinations/{template}.html", context, status=status)

    def page(self, template: str, **context: Any) -> HttpResponse:
        """A page that is the same for every anonymous reader."""
        return cacheable(self.render(template, **context))


def open_version(request: HttpRequest, slug: str, number: int) -> VersionPage:
    return VersionPage(request, find_version(request, slug, number))
