"""Progress from inside a part, and the time left."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS
from determinations.models import Part, Run
from determinations.runs import following
from determinations.runs.following import seconds_left
from determinations.runs.tasks import part_task, run_task
from tests.support import stored
from tests.toy import SOLVED, solve_block

NOW = datetime(2026, 1, 1, tzinfo=UTC)


def part(state, seconds, progress=0, began=None, ended=None):
    started, finished = (None if s is None else NOW - timedelta(seconds=s) for s in (began, ended))
    return Part(
        state=state,
        expected_seconds=seconds,
        progress=progress,
        started_at=started,
        finished_at=finished,
    )


def test_a_run_moves_on_from_inside_its_first_part(toy, analyst, staff, monkeypatch):
    seen = []

    def solve(inputs, name, job):
        job.progress(0.5, f"Solving block {name}")
        seen.append(Run.objects.values_list("progress", "message").get())
        return solve_block(inputs, name, job)

    weighed = replace(KINDS["study"], solve_part=solve, weigh_parts=lambda _: {"1": 1800, "2": 600})
    monkeypatch.setitem(KINDS, "study", weighed)
    monkeypatch.setattr(following, "EVERY_SECONDS", 0)
    sent = []
    monkeypatch.setattr("determinations.runs.lifecycle.send", sent.append)
    version = stored(analyst, [{"key": "study", "kind": "study", "inputs": {"blocks": 2}}])
    run_task(sent.pop().pk)
    part_task(sent.pop(0).pk)
    assert "75%. 1 of 2 parts solved" in staff.get(version.url("progress")).text
    part_task(sent.pop(0).pk)
    # The parts take no time, so the forty minutes that were expected do not stand.
    assert seen == [
        (0.375, "Solving block 1, under a minute to go"),
        (0.875, "1 of 2 parts solved, under a minute to go"),
    ]


def test_the_longest_parts_are_handed_out_first(toy, analyst, monkeypatch):
    seconds = {"1": 5, "2": 9, "3": 5, "4": 1, "5": 2, "6": 60}
    monkeypatch.setitem(KINDS, "study", replace(KINDS["study"], weigh_parts=lambda _: seconds))
    sent = []
    monkeypatch.setattr("determinations.runs.lifecycle.send", sent.append)
    stored(analyst, [{"key": "study", "kind": "study", "inputs": {"blocks": 6}}])
    run_task(sent.pop().pk)
    for _ in seconds:
        part_task(sent.pop(0).pk)
    assert SOLVED == ["6", "2", "1", "3", "5", "4"]


@pytest.mark.parametrize(
    ("parts", "workers", "seconds"),
    [
        ([part("running", 100, began=0), part("queued", 100)], 1, 200),
        ([part("running", 100, began=0), part("queued", 100)], 8, 100),
        # Three times slower than was expected.
        ([part("running", 400, 0.5, began=610), part("queued", 100)], 1, 900),
        # A day with no worker, and a part that starts again, say nothing of the pace.
        (
            [part("done", 100, began=90_100, ended=90_000), part("queued", 100, 0.9, began=900)],
            0,
            100,
        ),
        (
            [part("done", None, began=30, ended=0), part("queued", None), part("queued", None)],
            1,
            60,
        ),
        ([part("running", None, began=30)], 1, None),
    ],
)
def test_the_time_left_follows_the_pace_so_far(parts, workers, seconds):
    assert seconds_left(parts, workers, NOW) == approx(seconds)
