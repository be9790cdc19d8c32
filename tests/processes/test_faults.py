"""Faults, with real processes. Each ends in the right result, or a failure that can be retried."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest

from tests.hedging.samples import history_files, linked_pair
from tests.live import wait_for
from tests.support import opened

pytestmark = pytest.mark.processes
URL = "/api/v1/determinations/test/versions/1/"
# Long enough to be caught while it runs.
COMPONENTS = linked_pair(demand_sets=200, outage_sets=11)


@cache
def right_wec(seed=1):
    components = [
        COMPONENTS[0] | {"inputs": COMPONENTS[0]["inputs"] | {"seed": seed}},
        COMPONENTS[1],
    ]
    return opened(components, history_files()).calculate()["cost"].record.figure_values()["wec"]


class Scene:
    """A web server with no worker of its own, a sweeper, and a determination ready to calculate."""

    def __init__(self, site, folder):
        for name, content in history_files().items():
            (folder / name).write_bytes(content)
        (folder / "file.json").write_text(json.dumps({"title": "Test", "components": COMPONENTS}))
        site.command("import", folder / "file.json")
        site.start("sweep")
        site.serve("--workers", 0)
        self.site, self.api, self.url = site, site.api(), site.url + URL

    def calculate(self):
        assert self.api.post(self.url + "calculate/").status_code == 202

    def market(self):
        return self.api.get(self.url + "components/market/")

    def paused_mid_run(self):
        """A worker, frozen once it has claimed the simulation."""
        self.calculate()
        worker = self.site.start("worker")
        wait_for(lambda: self.market().json()["status"] == "running", "the run to start")
        worker.send_signal(signal.SIGSTOP)
        assert self.market().json()["status"] == "running"
        return worker

    def wec(self):
        components = self.site.settled(self.api, URL)["components"]
        assert [component["status"] for component in components] == ["current"] * 2
        return components[1]["figures"]["wec"]

    def result_files(self):
        return list((self.site.home / "files" / "results").iterdir())


@pytest.fixture
def scene(production, tmp_path):
    return Scene(production, tmp_path)


def test_a_worker_killed_mid_run(scene, database):
    scene.paused_mid_run().kill()
    scene.site.start("worker")
    assert scene.wec() == right_wec()
    assert database.rows("SELECT attempts FROM determinations_run ORDER BY id")[0] == (2,)


def test_a_worker_killed_mid_run_on_the_embedded_broker(installation, tmp_path):
    installation.environment["GAZETTAL_RUN_TIMEOUT"] = "4"
    scene = Scene(installation, tmp_path)
    scene.calculate()
    worker = installation.start("worker")
    wait_for(lambda: scene.market().json()["status"] == "running", "the run to start")
    worker.kill()
    installation.start("worker")
    assert scene.wec() == right_wec()


def test_the_broker_down_when_a_run_is_queued(scene, broker):
    broker.stop()
    scene.calculate()
    assert scene.api.get(scene.site.url + "/ready/").json() == {
        "database": True,
        "files": True,
        "broker": False,
        "worker": False,
    }
    broker.start()
    scene.site.start("worker")
    assert scene.wec() == right_wec()


def test_the_broker_restarted_during_a_run_and_again_with_a_task_in_it(scene, broker):
    worker = scene.paused_mid_run()
    broker.stop()
    broker.start()
    worker.send_signal(signal.SIGCONT)
    assert scene.wec() == right_wec()

    worker.kill()
    market = scene.market()
    edited = {"inputs": market.json()["inputs"] | {"seed": 2}}
    scene.api.put(market.url, json=edited, headers={"If-Match": market.headers["ETag"]})
    scene.calculate()
    broker.stop()
    broker.start()
    scene.site.start("worker")
    assert scene.wec() == right_wec(2)


def test_a_task_delivered_twice_to_two_workers(scene, broker, database):
    scene.calculate()
    broker.client.lpush("gazettal", *broker.client.lrange("gazettal", 0, -1) * 2)
    assert broker.client.llen("gazettal") == 3
    scene.site.start("worker")
    scene.site.start("worker")
    assert scene.wec() == right_wec()
    wait_for(lambda: broker.client.llen("gazettal") == 0, "the copies to be taken")
    assert database.rows("SELECT attempts, progress FROM determinations_run ORDER BY id")[0] == (
        1,
        1,
    )
    assert len(scene.result_files()) == 1


def test_inputs_edited_while_their_run_is_under_way(scene):
    worker, market = scene.paused_mid_run(), scene.market()
    edited = {"inputs": market.json()["inputs"] | {"seed": 2}}
    assert (
        scene.api.put(market.url, json=edited, headers={"If-Match": market.headers["ETag"]}).json()[
            "status"
        ]
        == "missing"
    )
    worker.send_signal(signal.SIGCONT)
    scene.calculate()
    assert scene.wec() == right_wec(2) != right_wec()
    assert len(scene.result_files()) == 1


def test_a_run_cancelled_while_it_is_under_way(scene, database):
    worker = scene.paused_mid_run()
    scene.api.post(scene.url + "cancel/")
    worker.send_signal(signal.SIGCONT)
    worker.terminate()
    worker.wait(120)
    assert scene.market().json()["status"] == "cancelled"
    assert database.rows("SELECT count(*) FROM determinations_outcome") == [(0,)]


def test_the_database_connection_dropped(scene, database):
    worker = scene.paused_mid_run()
    assert database.drop_connections() >= 3
    worker.send_signal(signal.SIGCONT)
    assert scene.wec() == right_wec()


def test_a_failed_write_of_a_result_file(scene, database):
    obstacle = scene.site.home / "files" / "results"
    obstacle.touch()
    scene.site.start("worker")
    scene.calculate()
    market = scene.site.settled(scene.api, URL)["components"][0]
    assert (market["status"], market["figures"]) == ("failed", {})
    assert "could not be read or written" in market["problems"][0]["message"]
    assert database.rows("SELECT count(*) FROM determinations_outcome") == [(0,)]
    obstacle.unlink()
    scene.calculate()
    assert scene.wec() == right_wec()


@pytest.mark.parametrize("site_fixture", ["installation", "production"])
def test_two_approvers_publishing_at_once(site_fixture, request, tmp_path):
    site = request.getfixturevalue(site_fixture)
    scene = Scene(site, tmp_path)
    site.start("worker")
    scene.calculate()
    approvers = [site.api(name, "approver") for name in ("first", "second")]
    wec = scene.wec()
    assert scene.api.post(scene.url + "submit/").ok
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(lambda api: api.post(scene.url + "publish/"), approvers))
    assert sorted(answer.status_code for answer in answers) == [200, 409]
    assert scene.wec() == wec
