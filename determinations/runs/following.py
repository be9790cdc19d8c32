"""How far a run that is split into parts has got, and how long the rest should take."""

import logging
from collections.abc import Sequence
from datetime import datetime
from time import monotonic

from django.db import Error
from django.utils import timezone

from determinations.core.calculating.kinds import Kind, Progress
from determinations.core.inputs.model import Inputs
from determinations.models import Part, Run
from determinations.models.run import State
from determinations.runs import lifecycle
from determinations.runs.durations import duration
from determinations.runs.parts import live_workers

logger = logging.getLogger(__name__)
EVERY_SECONDS = 1
# A kind's own estimate counts for as much as this many seconds of the run itself.
TRUSTED_SECONDS = 5


class Follower:
    """Brings the run's row up to date from inside one of its parts."""

    def __init__(self, part: Part, kind: Kind, inputs: Inputs, heartbeat: Progress) -> None:
        self._part, self._kind, self._inputs, self._heartbeat = part, kind, inputs, heartbeat
        self._told = monotonic()
        self._described: dict[int, str] = {}
        lifecycle.held(part).update(started_at=timezone.now(), progress=0)

    def progress(self, fraction: float, message: str) -> None:
        self._heartbeat(fraction, message)
        if monotonic() - self._told < EVERY_SECONDS:
            return
        try:
            if lifecycle.held(self._part).update(progress=min(fraction, 1)):
                self.report(message)
        except Error as error:
            # Hours of solving should not be lost for want of a progress bar.
            logger.warning("Progress did not reach the database: %s", error)
        self._told = monotonic()

    def report(self, doing: str = "") -> None:
        if not (parts := list(Part.objects.filter(run=self._part.run_id))):
            return
        solved = [part.name for part in parts if part.state == State.DONE]
        left = seconds_left(parts, live_workers().count(), timezone.now())
        words = [self._describe(solved, len(parts)) if solved else doing or "Solving"]
        words += [] if left is None else [f"{duration(left)} to go"]
        done = sum(_weight(part) * _share_done(part) for part in parts) / sum(map(_weight, parts))
        # Another worker may have reported since, and a part that starts again loses its share.
        behind = Run.objects.filter(pk=self._part.run_id, state=State.SPLIT, progress__lte=done)
        behind.update(progress=done, message=", ".join(words)[:300])

    def _describe(self, solved: Sequence[str], count: int) -> str:
        if len(solved) not in self._described:
            describe = self._kind.describe_parts
            plainly = f"{len(solved):,} of {count:,} parts solved"
            self._described[len(solved)] = describe(self._inputs, solved) if describe else plainly
        return self._described[len(solved)]


def seconds_left(parts: Sequence[Part], workers: int, now: datetime) -> float | None:
    """The work that is left, at the pace of the parts so far. Time spent waiting does not count."""
    spent = done = TRUSTED_SECONDS if parts[0].expected_seconds else 0.0
    for part in parts:
        if part.started_at and part.state in (State.RUNNING, State.DONE):
            spent += ((part.finished_at or now) - part.started_at).total_seconds()
            done += _weight(part) * _share_done(part)
    left = [_weight(part) * (1 - _share_done(part)) for part in parts]
    # However many workers there are, a part is solved by one.
    return spent / done * max(sum(left) / max(workers, 1), *left) if done else None


def _weight(part: Part) -> float:
    return float(part.expected_seconds or 1)


def _share_done(part: Part) -> float:
    return {State.DONE: 1.0, State.RUNNING: float(part.progress)}.get(part.state, 0.0)
