"""Changes that staff see in full before they are made.

A preview makes the change and rolls it back, so it cannot differ from what the change will do.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import compress, groupby
from typing import NamedTuple

from django.db import transaction

from accounts.models import User
from determinations.core.editions.comparison import Difference, moved_figures
from determinations.editing.change_log import SOURCE, log
from determinations.errors import Conflict, WrongState
from determinations.models import Change, Version
from determinations.runs import scheduling
from determinations.runs.graph import Graph
from workbench.trial import Trial, Tried, leading_figures
from workings import Refusal
from workings.record import Record

# Makes a change to a locked version, and returns what its author should be told.
Step = Callable[[Version], list[str]]
LONGEST_NUMBER = 30


@dataclass
class Moves:
    title: str
    # The headlines and checks that move, and the other figures.
    main: list[Difference]
    rest: list[Difference]


class Edited(NamedTuple):
    """One part's changes, each as [what, before, after]."""

    action: str
    values: list[list[str]]
    sources: list[list[str]]

    @property
    def wordy(self) -> bool:
        return any(len(text) > LONGEST_NUMBER for _, *texts in self.values for text in texts)


@dataclass
class Preview:
    # The version's revision, which must still stand when the change is made.
    revision: int
    refusal: list[str] = field(default_factory=list)
    # What the change log would gain.
    entries: list[Edited] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    moves: list[Moves] = field(default_factory=list)
    # Why some figures cannot be shown.
    unknown: list[str] = field(default_factory=list)


def preview(version: Version, step: Step) -> Preview:
    # The step was planned from the version as first read, so the change must find that revision.
    shown = Preview(version.revision)
    with transaction.atomic():
        version = version.locked()
        before = Graph(version)
        last = version.changes.values_list("pk", flat=True).first() or 0
        try:
            shown.notices = step(version)
            shown.entries = list(_net(version.changes.filter(pk__gt=last).order_by("pk")))
            after = Graph(version.locked())
        except (Refusal, WrongState) as refusal:
            shown.refusal = str(refusal).splitlines()
        transaction.set_rollback(True)
    if shown.entries and not shown.refusal:
        was, now = Trial(before).base, Trial(after).base
        shown.moves = list(_moves(after, was, now))
        shown.unknown = list(_unknowns(now))
    return shown


def _net(changes: Iterable[Change]) -> Iterator[Edited]:
    """A component may be saved twice, for its values and then its marks. Show both as one."""
    for action, group in groupby(changes, lambda change: change.action):
        ends: dict[str, list[str]] = {}
        for what, before, after in (row for change in group for row in change.details):
            ends.setdefault(what, [what, before, after])[2] = after
        rows = [row for row in ends.values() if row[1] != row[2]]
        cited = [row[0].startswith(SOURCE) for row in rows]
        values = [row for row, source in zip(rows, cited, strict=True) if not source]
        yield Edited(action, values, list(compress(rows, cited)))


def _moves(graph: Graph, was: Tried, now: Tried) -> Iterator[Moves]:
    for key, component in graph.components.items():
        old, new = was.record(key), now.record(key)
        if new is None or old is new:
            continue
        main = {new.figure(name).label for name in leading_figures(new)}
        main |= {new.nodes[node].label for node in new.checks.values()}
        if moved := moved_figures(old or Record(), new):
            yield Moves(
                component.title,
                [move for move in moved if move.label in main],
                [move for move in moved if move.label not in main],
            )


def _unknowns(tried: Tried) -> Iterator[str]:
    yield from tried.failures
    for title in tried.for_a_worker:
        yield f"{title} is calculated on a worker, so it and what rests on it are not shown."


def carry_out(version: Version, user: User, revision: int, step: Step, action: str) -> list[str]:
    """Make a change that was previewed at `revision`, and calculate."""
    with transaction.atomic():
        version = version.locked()
        version.refuse_if_published()
        if version.revision != revision:
            raise Conflict
        notices = step(version)
        if (version := version.locked()).revision != revision:
            log(version, user, action)
    scheduling.calculate(version, user.username)
    return notices
