"""The home page's list: one entry for each determination."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef
from django.http import QueryDict

from determinations.browsing import full_text
from determinations.browsing.full_text import Matches
from determinations.browsing.search import given, search, visible_versions
from determinations.models import Version
from determinations.publishing import catalogue
from determinations.publishing.catalogue import Hit, Summary

PAGE_SIZE = 20
MOST_FOUND = 1000


@dataclass
class Entry:
    # The latest version that fits the search, and every version that the reader may see.
    version: Version
    timeline: list[Version]
    matches: Matches | None

    @property
    def published(self) -> Version | None:
        """The version whose figures are shown."""
        known = [v for v in self.timeline if v.is_published and v.number <= self.version.number]
        return known[-1] if known else None

    @property
    def summary(self) -> Summary | None:
        if self.published is None or self.version.determination.withdrawn_at:
            return None
        return catalogue.summary_of(self.published)

    @property
    def consulting(self) -> Version | None:
        latest = next((v for v in reversed(self.timeline) if v.is_published), None)
        open_ = (
            latest and latest.stage == Version.Stage.DRAFT and not latest.consultation_has_closed
        )
        return latest if open_ and not self.version.determination.withdrawn_at else None

    @property
    def hits(self) -> list[Hit]:
        """The passages that match. None if the title matches best: its headline is shown then."""
        hits = self.matches.hits if self.matches else []
        if hits and hits[0].sort == "determination":
            return []
        return [hit for hit in hits if hit.sort != "determination"]


def entries(user: Any, query: QueryDict) -> Page:
    visible, text = visible_versions(user), given(query, "q")
    found = full_text.find(text)
    versions = search(visible, query, found)
    later = versions.filter(determination=OuterRef("determination"), number__gt=OuterRef("number"))
    listed = versions.exclude(Exists(later))
    if text:
        order = {version: place for place, version in enumerate(found)}
        listed = sorted(listed[:MOST_FOUND], key=lambda v: order.get(v.pk, len(order)))
    page = Paginator(listed, PAGE_SIZE).get_page(query.get("page"))
    timelines = defaultdict(list)
    shown = [version.determination_id for version in page]
    for version in visible.filter(determination__in=shown).select_related("listing"):
        timelines[version.determination_id].append(version)
    page.object_list = [Entry(v, timelines[v.determination_id], found.get(v.pk)) for v in page]
    return page
