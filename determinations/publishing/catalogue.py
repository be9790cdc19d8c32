"""Keeping the lists' figures and the search index, both made from sealed public editions alone."""

import logging

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.crypto import constant_time_compare, salted_hmac
from pydantic import BaseModel

from determinations.core.calculating.program import VERSION
from determinations.core.editions import passages
from determinations.core.editions.decision import Decided, decision, leading, period_of
from determinations.errors import BrokenSeal
from determinations.exports.prose import as_plain
from determinations.models import Listing, Passage, Version
from determinations.publishing.snapshots import last_years_edition, published_edition
from marketdata.years import Year

logger = logging.getLogger(__name__)

# Raise it to have everything indexed again.
FORMAT = 1
# Publications that failed their check, so that each request does not try them again.
_broken: set[str] = set()


class Figure(BaseModel):
    id: str
    title: str
    value: str
    change: str
    rise: str
    basis: str


class Summary(BaseModel):
    figures: list[Figure]
    period: str


class Hit(BaseModel):
    sort: str
    target: str
    title: str
    text: str
    figure: Figure | None = None


def _stamp(version: int, text: str) -> str:
    return str(salted_hmac(f"catalogue {version}", text, algorithm="sha256").hexdigest())


def _format() -> int:
    """It changes with the release and the secret key, either of which outdates what is kept."""
    return int(_stamp(0, f"{FORMAT} {VERSION}")[:7], 16)


def summary_of(version: Version) -> Summary | None:
    listing = getattr(version, "listing", None)
    if listing and constant_time_compare(listing.stamp, _stamp(version.pk, listing.summary)):
        return Summary.model_validate_json(listing.summary)
    return None


def hit_of(version: int, shown: str, stamp: str) -> Hit | None:
    genuine = constant_time_compare(stamp, _stamp(version, shown))
    return Hit.model_validate_json(shown) if genuine else None


def unlisted() -> QuerySet:
    versions = Version.objects.filter(state=Version.State.PUBLISHED, snapshot__isnull=False)
    waiting = versions.exclude(listing__format=_format()).exclude(snapshot__digest__in=set(_broken))
    return waiting.select_related("determination").order_by("-published_at")


def catch_up(most: int | None = None) -> bool:
    """Index what is published and not yet indexed, newest first. False if some is left."""
    waiting = list(unlisted()[: most and most + 1])
    for version in waiting[:most]:
        try:
            _index(version)
        except BrokenSeal:
            _broken.update(
                Version.objects.filter(pk=version.pk).values_list("snapshot__digest", flat=True)
            )
    return len(waiting[:most]) == len(waiting)


def note_change(version: Version) -> None:
    """Call on a publication or a withdrawal. Next year's figures are set against this year's."""
    following = Q(version__determination__follows__determination=version.determination_id)
    if version.year:
        following |= Q(
            version__year=Year(version.year).later(), version__jurisdiction=version.jurisdiction
        )
    Listing.objects.filter(following).update(format=0)
    if settings.BUILD_AHEAD:
        transaction.on_commit(lambda: catch_up(3), robust=True)


def _figure(each: Decided) -> Figure:
    return Figure(
        id=each.id,
        title=each.title,
        value=each.at.shown.show(),
        change=each.change,
        rise=each.rise,
        basis=each.basis,
    )


def _index(version: Version) -> None:
    edition = published_edition(version)
    decided = decision(edition, last_years_edition(version))
    figures = {each.id: _figure(each) for each in decided}
    summary = Summary(
        figures=[figures[each.id] for each in leading(decided)], period=str(period_of(edition))
    ).model_dump_json()
    context = passages.indexed(f"{edition.title} {edition.jurisdiction} {edition.year}")
    prose = {name: as_plain(getattr(edition, name)) for name in ("reasons", "findings")}
    rows = []
    for found in passages.passages(edition, decided, prose):
        figure = figures[found.target] if found.sort == "price" else None
        shown = Hit(**found._asdict(), figure=figure).model_dump_json()
        subject = version.subject if found.sort == "determination" else ""
        rows.append(
            Passage(
                version=version,
                shown=shown,
                stamp=_stamp(version.pk, shown),
                weight=found.weight,
                title_words=passages.indexed(found.title),
                body_words=passages.indexed(f"{found.text} {found.more} {subject}"),
                context_words=context,
            )
        )
    with transaction.atomic():
        version.locked()
        version.passages.all().delete()
        Passage.objects.bulk_create(rows, batch_size=500)
        listed = {"format": _format(), "summary": summary, "stamp": _stamp(version.pk, summary)}
        Listing.objects.update_or_create(version=version, defaults=listed)
