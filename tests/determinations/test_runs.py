"""The run's row is the truth. Here tasks are delivered by hand; `processes/` uses real workers."""

from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from determinations.core.calculating.kinds import KINDS
from determinations.editing import discarding
from determinations.models import Outcome, Part, Run
from determinations.runs import lifecycle, outcomes, scheduling
from determinations.runs.execution import perform_part, perform_run
from determinations.runs.graph import Graph
from determinations.runs.sweeper import MOST_ATTEMPTS, see_through, sweep
from determinations.runs.tasks import part_task, run_task
from determinations.storage import files as storage
from tests.support import changed, stored
from tests.toy import SOLVED, quote


@pytest.fixture
def sent(monkeypatch):
    """Tasks wait in this list, as at a broker."""
    waiting = []
    monkeypatch.setattr(lifecycle, "send", lambda task: waiting.append(task) or True)
    return waiting


@pytest.fixture
def study(toy, analyst, sent):
    components = [
        {"key": "study", "kind": "study", "inputs": {"blocks": 6}},
        quote(fee={"from": "study", "figure": "sum"}),
    ]
    return stored(analyst, components)


def deliver(sent, most=1000, times=1):
    while sent and most:
        task, most = sent.pop(0), most - 1
        for _ in range(times):
            (part_task if isinstance(task, Part) else run_task)(task.pk)


def statuses(version):
    graph = Graph(version)
    return [graph.status(key) for key in graph.order]


def price(version):
    return version.components.get(key="quote").record().figure("price").show()


def abandon(task):
    """Claim a task as a worker would, and go silent."""
    claimed = lifecycle.claim(type(task), task.pk)
    lifecycle.held(claimed).update(heartbeat_at=timezone.now() - timedelta(hours=1))
    return claimed


def test_parts_are_solved_then_what_links_to_them(study, sent):
    assert statuses(study) == ["queued", "waiting"]
    deliver(sent)
    assert price(study) == "$531.00"
    assert not Part.objects.exists()


def test_every_task_delivered_twice_gives_one_result(study, sent):
    deliver(sent, times=2)
    assert sorted(SOLVED) == list("123456")
    assert Outcome.objects.count() == 2
    assert set(Run.objects.values_list("progress", flat=True)) == {1}


def test_pressing_calculate_twice_starts_one_run(study, sent):
    scheduling.calculate(study, "analyst")
    assert (len(sent), Run.objects.count()) == (1, 2)


def test_a_cancelled_run_stays_cancelled_and_keeps_its_solved_parts(study, sent):
    deliver(sent, most=3)
    scheduling.cancel(study, "analyst")
    deliver(sent)
    sweep()
    assert (statuses(study), len(SOLVED)) == (["cancelled", "cancelled"], 2)
    scheduling.calculate(study, "analyst")
    deliver(sent)
    assert (price(study), len(SOLVED)) == ("$531.00", 6)


def test_a_dead_workers_part_is_queued_again(study, sent):
    deliver(sent, most=1)
    abandon(sent.pop())
    deliver(sent)
    assert statuses(study)[0] == "running"
    sweep()
    deliver(sent)
    assert price(study) == "$531.00"


def test_a_command_waits_for_a_part_that_a_servers_worker_took(study, sent, analyst, monkeypatch):
    deliver(sent, most=1)
    taken = lifecycle.claim(Part, sent.pop().pk)
    abandon(sent.pop())
    other = stored(analyst, [{"key": "study", "kind": "study", "inputs": {"blocks": 1}}])
    pauses = []

    def pause(seconds):
        pauses.append(statuses(study)[0])
        if len(pauses) == 5:
            perform_part(taken, lambda fraction, message: None)

    monkeypatch.setattr(lifecycle, "send", lambda task: deliver([task]) or True)
    monkeypatch.setattr("determinations.runs.sweeper.time", SimpleNamespace(sleep=pause))
    see_through(study)
    assert pauses[:5] == ["running"] * 5
    assert (price(study), statuses(other)) == ("$531.00", ["queued"])


def test_the_sweeper_leaves_arithmetic_to_its_request_unless_that_has_died(
    toy, analyst, monkeypatch
):
    with monkeypatch.context() as interrupted:
        interrupted.setattr(scheduling, "_advance", lambda graph: None)
        version = stored(analyst, [quote()])
    sweep()
    assert statuses(version) == ["waiting"]
    Run.objects.update(created_at=timezone.now() - timedelta(hours=1))
    sweep()
    assert statuses(version) == ["current"]


def test_a_worker_given_up_for_dead_cannot_save(toy, analyst, sent):
    version = stored(analyst, [quote()], calculate=False)
    graph = Graph(version)
    run = Run.objects.create(
        component=graph.components["quote"], fingerprint=graph.fingerprints["quote"], state="queued"
    )
    late = abandon(run)
    sweep()
    perform_run(late, lambda fraction, message: None)
    assert not Outcome.objects.exists()
    deliver(sent)
    assert statuses(version) == ["current"]


def test_a_run_that_keeps_killing_workers_fails(study, sent):
    for _ in range(MOST_ATTEMPTS):
        abandon(sent.pop())
        sweep()
    assert statuses(study) == ["failed", "failed"]


def test_one_failed_part_fails_the_run_by_name(study, sent, analyst, staff):
    changed(study, analyst, "study", failing=4)
    deliver(sent)
    assert statuses(study) == ["failed", "failed"]
    page = staff.get(study.get_absolute_url()).text
    assert "Block 4 has no solution" in page
    assert (page.count("could not be calculated"), page.count("Still to fill in")) == (1, 0)
    assert not Outcome.objects.exists()


def test_a_crash_is_told_from_a_refusal_and_shows_no_traceback(toy, analyst, staff, monkeypatch):
    monkeypatch.setitem(KINDS, "mark-up", replace(KINDS["mark-up"], calculate=lambda inputs: 1 / 0))
    version = stored(analyst, [quote()])
    page = staff.get(version.get_absolute_url()).text
    assert "a fault in Gazettal" in page
    assert "ZeroDivision" not in page
    assert "Crashed" in staff.get("/runs/").text


def test_staff_are_told_when_no_worker_is_alive(study, staff):
    assert "No worker is running" in staff.get(study.get_absolute_url()).text
    assert "No worker is alive" in staff.get("/runs/").text


def test_a_change_downstream_does_not_simulate_again(study, sent, analyst):
    deliver(sent)
    changed(study, analyst, "quote", margin="0")
    assert (price(study), sent) == ("$491.00", [])
    replaced = outcomes.discard_unused(set())
    assert (len(replaced), Outcome.objects.count()) == (1, 3)
    assert (outcomes.discard_unused(replaced), Outcome.objects.count()) == (set(), 2)


def test_a_run_that_ends_while_the_version_is_being_read_fails_nothing_downstream(
    study, sent, monkeypatch
):
    deliver(sent, most=7)
    read_runs = Run.objects.in_bulk

    def finish_first(ids):
        monkeypatch.setattr(Run.objects, "in_bulk", read_runs)
        perform_run(lifecycle.claim(Run, sent.pop().pk), lambda fraction, message: None)
        return read_runs(ids)

    monkeypatch.setattr(Run.objects, "in_bulk", finish_first)
    for _ in range(2):
        scheduling.advance(study)
    assert price(study) == "$531.00"


def test_a_version_discarded_mid_run_is_no_crash_and_leaves_no_file(
    study, sent, analyst, monkeypatch, caplog
):
    kind, removed = KINDS["study"], []

    def simulate(inputs, job):
        result = kind.simulate(inputs, job)
        discarding.discard(study, analyst, study.revision)
        monkeypatch.setattr(storage, "discard", removed.append)
        return result

    monkeypatch.setitem(KINDS, "study", replace(kind, simulate=simulate))
    deliver(sent)
    assert len(removed) == 1
    assert "crashed" not in caplog.text


def test_serving_on_a_port_that_cannot_exist_is_refused(db, monkeypatch):
    monkeypatch.setattr("waitress.create_server", None)
    with pytest.raises(CommandError, match="no port 99999"):
        call_command("serve", port=99999)
