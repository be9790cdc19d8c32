"""Finding versions. What is not published is found by its own description, never its inputs."""

import re
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import QueryDict

from determinations.browsing import full_text
from determinations.browsing.full_text import MOST_WORDS, SHORTEST_PREFIX, Matches
from determinations.core.editions.passages import FINANCIAL_YEAR
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.models import Version

FILTERS = ("jurisdiction", "subject", "year", "stage", "state")
SEARCHED = ("title", "note", "jurisdiction", "subject", "year", "legal_basis", "reasons")
LONGEST_QUERY = 200


def visible_versions(user: Any) -> QuerySet:
    versions = Version.objects.select_related("determination")
    return versions if user.is_authenticated else versions.filter(state=Version.State.PUBLISHED)


def given(query: QueryDict, name: str) -> str:
    return CONTROL_CHARACTERS.sub(" ", query.get(name, "")[:LONGEST_QUERY]).strip()


def search(
    versions: QuerySet, query: QueryDict, found: dict[int, Matches] | None = None
) -> QuerySet:
    """Newest first. `found` is the full-text search, if it has been made already."""
    for name in FILTERS:
        if value := given(query, name):
            versions = versions.filter(**{f"{name}__iexact": value})
    if text := given(query, "q"):
        found = full_text.find(text, each=1) if found is None else found
        described = Q(*map(_described_by, text.split()[:MOST_WORDS]))
        versions = versions.filter(described | Q(pk__in=list(found)))
    later = Version.objects.filter(
        determination=OuterRef("determination"),
        number__gt=OuterRef("number"),
        state=Version.State.PUBLISHED,
    )
    return versions.annotate(superseded=Exists(later)).order_by("-updated_at", "-id")


def _described_by(word: str) -> Q:
    """A short word must stand alone, or “NT” would be found in “adjustment”."""
    tests = [("icontains", word)]
    if len(word) < SHORTEST_PREFIX:
        tests = [("iregex", rf"(^|[^a-z0-9]){re.escape(word)}($|[^a-z0-9])")]
    elif year := FINANCIAL_YEAR.fullmatch(word):
        tests.append(("icontains", f"{year[1]}-{year[2]}"))
    return Q(
        *((f"{name}__{how}", text) for name in SEARCHED for how, text in tests), _connector=Q.OR
    )
