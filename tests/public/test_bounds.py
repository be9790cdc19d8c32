"""What one anonymous request may cost, and how many costly ones run at once."""

import threading
from dataclasses import replace
from decimal import Decimal

import pytest

from accounts import turns
from determinations.browsing import allowance
from determinations.core.calculating.kinds import KINDS
from tests.hedging.samples import history_files, linked_pair
from tests.live import wait_for
from tests.support import published, stored


def try_out(client, version, key, changes):
    return client.post(version.url("api-what-if", key), {"changes": changes}, "application/json")


@pytest.mark.parametrize(("keys", "status"), [(300_000, 413), (5000, 400), (150, 400)])
def test_junk_keys_get_a_short_answer(version, client, keys, status):
    answer = try_out(client, published(version), "quote", dict.fromkeys(range(keys), 1))
    assert (answer.status_code, len(answer.content) < 4000) == (status, True)


def test_what_is_too_large_to_calculate_follows_its_stored_formulas(version, client, monkeypatch):
    version = published(version)
    monkeypatch.setattr(allowance, "FOR_A_NUMBER", 1000)
    monkeypatch.setitem(KINDS, "mark-up", replace(KINDS["mark-up"], calculate=None))
    moved = try_out(client, version, "quote", {"margin": "0.2"}).json()["components"]
    assert Decimal(moved["resale"]["figures"]["price"]) == 920
    assert "too large" in try_out(client, version, "quote", {"basis": "price"}).json()["detail"]


def test_what_if_never_searches_strategies_or_loads_large_simulations(analyst, client, monkeypatch):
    version = published(stored(analyst, linked_pair(), history_files()))
    assert try_out(client, version, "cost", {"search": "fine"}).status_code == 400
    kind, searches = KINDS["wholesale-cost"], []

    def watched(inputs):
        searches.append(inputs.search)
        return kind.calculate(inputs)

    monkeypatch.setitem(KINDS, kind.name, replace(kind, calculate=watched))
    assert try_out(client, version, "cost", {"cap_fraction": "0"}).status_code == 200
    monkeypatch.setattr(allowance, "MOST_MEGABYTES", 0)
    assert "too large" in try_out(client, version, "cost", {"cap_fraction": "0"}).json()["detail"]
    assert searches == ["none", "none"]


def test_a_full_lane_refuses_its_own_sort_and_no_other(version, client, staff, monkeypatch):
    version, full = published(version), turns.Lane(1, 0)
    full.enter()
    for name in ("calculations", "builds"):
        monkeypatch.setitem(turns._lanes(), name, full)
    for refused in (try_out(client, version, "quote", {}), client.get(version.url("bundle"))):
        assert (refused.status_code, "Retry-After" in refused, "busy" in refused.text) == (
            429,
            True,
            True,
        )
    assert client.get(version.get_absolute_url()).status_code == 200
    assert staff.post(version.url("what-if", "quote")).status_code == 200
    full.leave()
    assert [try_out(client, version, "quote", {}).status_code for _ in range(3)] == [200] * 3


def test_a_lane_lets_one_work_while_two_wait_and_turns_the_rest_away():
    lane, done = turns.Lane(1, 2), []

    def ask():
        try:
            lane.enter()
        except turns.Busy:
            return done.append("refused")
        done.append("served")
        return lane.leave()

    lane.enter()
    askers = [threading.Thread(target=ask) for _ in range(5)]
    for asker in askers:
        asker.start()
    wait_for(lambda: len(done) == 3, "three refusals", pause=0.01)
    lane.leave()
    for asker in askers:
        asker.join()
    assert done == ["refused"] * 3 + ["served"] * 2
