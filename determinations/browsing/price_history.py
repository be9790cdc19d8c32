"""A determination's versions in every year, and which of them is in force on a day."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.db.models import Q, QuerySet

from determinations.core.editions.decision import Decided, Period, decision, period_of
from determinations.core.editions.edition import Edition
from determinations.models import Version
from determinations.publishing.snapshots import last_years_edition, published_edition
from marketdata.years import Year

MOST_YEARS_EACH_WAY = 25


@dataclass
class Publication:
    version: Version
    # The days on which it is in force. A draft has none, nor has one withdrawn or replaced whole.
    in_force: Period | None = None

    @cached_property
    def edition(self) -> Edition:
        return published_edition(self.version)

    @cached_property
    def prices(self) -> dict[str, Decided]:
        found = decision(self.edition, last_years_edition(self.version))
        return {each.id: each for each in found}

    def covers(self, day: date) -> bool:
        first, last = self.in_force or (None, None)
        return first is not None and first <= day <= (last or date.max)


def line_of(version: Version) -> list[Publication]:
    """Each year's finals and amendments, oldest first. A year with neither gives its draft."""
    years = [version]
    for step, place in ((Version.last_year, 0), (_year_after, -1)):
        for _ in range(MOST_YEARS_EACH_WAY):
            found = step(years[place])
            if found is None or found.determination_id in {v.determination_id for v in years}:
                break
            years = [*years, found] if place else [found, *years]
    line: list[Publication] = []
    for year in years:
        versions = list(_published().filter(determination=year.determination_id))
        settled = [each for each in versions if each.stage != Version.Stage.DRAFT]
        line += map(Publication, settled or versions[-1:])
    _date(line)
    return line


def _published() -> QuerySet:
    return Version.objects.filter(state=Version.State.PUBLISHED).select_related("determination")


def _year_after(version: Version) -> Version | None:
    likely = Q(determination__follows__determination=version.determination_id)
    if version.year:
        later = Year(version.year).later()
        likely |= Q(year=later, title=version.title.replace(version.year, later))
    for other in _published().filter(likely).order_by("-number"):
        if (before := other.last_year()) and before.determination_id == version.determination_id:
            return other
    return None


def _date(line: list[Publication]) -> None:
    """Each is in force from its own first day until the next one's."""
    next_starts = date.max
    for each in reversed(line):
        if each.version.stage == Version.Stage.DRAFT or each.version.determination.withdrawn_at:
            continue
        first, last = period_of(each.edition)
        if first is None or first >= next_starts:
            continue
        if next_starts < date.max:
            last = min(last or date.max, next_starts - timedelta(days=1))
        each.in_force, next_starts = Period(first, last), first


def in_force(version: Version, day: date) -> Publication | None:
    return next((each for each in line_of(version) if each.covers(day)), None)


def history(version: Version, price: str) -> list[tuple[Publication, Decided]]:
    return [(each, each.prices[price]) for each in line_of(version) if price in each.prices]
