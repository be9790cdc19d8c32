"""Doubts: what may well be wrong, and so blocks review until someone mends or settles it."""

from collections.abc import Iterator
from typing import NamedTuple

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.spread import current_record
from determinations.core.inputs.links import references
from determinations.core.inputs.parsing import locate
from determinations.core.inputs.paths import InputPath

# How the name of an input or a column starts, if it holds an earlier year's value.
HISTORY = ("previous", "past")


class Doubt(NamedTuple):
    # SUBJECT/KEY or SUBJECT/KEY/INPUT, where the subject is confidential, year or dollars.
    name: str
    message: str


def doubts(edition: Edition) -> list[Doubt]:
    return [doubt for c in edition.components for doubt in doubts_of(edition, c)]


def doubts_of(edition: Edition, component: ComponentEdition) -> Iterator[Doubt]:
    key, title, record = component.key, component.title, current_record(component)
    for table in component.unsure:
        label = locate(kind_named(component.kind).inputs, table)
        yield Doubt(
            f"confidential/{key}/{table}",
            f"{title}: it is unsure which row of {label} is the confidential one, so each that "
            "it could be is marked.",
        )
    year = record.scope.year
    if year and edition.year and year != edition.year and not _is_background(edition, component):
        yield Doubt(
            f"year/{key}", f"{title} is for {year}, and this version decides {edition.year}."
        )
    for name, message in record.doubts.items():
        subject, _, where = name.partition("/")
        yield Doubt(f"{subject}/{key}/{where}", f"{title}: {message}")


def _is_background(edition: Edition, component: ComponentEdition) -> bool:
    """Whether this is an earlier period, or an earlier year's prices, kept only to be linked to."""
    record = current_record(component)
    uses = [
        InputPath.parse(path)
        for other in edition.components
        for path, link in references(other.inputs, "from")
        if link["from"] == component.key
    ]
    ended = "" < record.last_year < edition.year
    as_history = all(use.name.startswith(HISTORY) or use.column.startswith(HISTORY) for use in uses)
    return bool(uses) and (ended or (record.scope.year < edition.year and as_history))
