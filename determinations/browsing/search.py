"""Finding versions. Only a version's own description is searched, never its inputs."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import QueryDict

from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.models import Version

FILTERS = ("jurisdiction", "subject", "year", "stage", "state")
SEARCHED = ("title", "note", "jurisdiction", "subject", "year", "legal_basis", "reasons")
MOST_WORDS = 10


def visible_versions(user: Any) -> QuerySet:
    versions = Version.objects.select_related("determination")
    return versions if user.is_authenticated else versions.filter(state=Version.State.PUBLISHED)


def search(versions: QuerySet, query: QueryDict) -> QuerySet:
    def given(name: str) -> str:
        return CONTROL_CHARACTERS.sub(" ", query.get(name, "")).strip()

    for name in filter(given, FILTERS):
        versions = versions.filter(**{f"{name}__iexact": given(name)})
    for word in given("q").split()[:MOST_WORDS]:
        versions = versions.filter(
            Q(*((f"{name}__icontains", word) for name in SEARCHED), _connector=Q.OR)
        )
    later = Version.objects.filter(
        determination=OuterRef("determination"),
        number__gt=OuterRef("number"),
        state=Version.State.PUBLISHED,
    )
    return versions.annotate(superseded=Exists(later)).order_by("-updated_at", "-id")
