"""Faults, with real processes. Each ends in the right result, or a failure that can be retried."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import pytest
import requests

from tests.hedging.samples import HISTORY, MARKET, history_files
from tests.live import Installation, wait_for
from tests.processes.conftest import new_database
from tests.reserves.fleets import study, unit
from tests.support import run

pytestmark = pytest.mark.processes
# Long enough to be caught while it runs.
INPUTS = MARKET | {"profiles": [], "demand_sets": 100, "outage_sets": 11}


@cache
def right_answer(seed=1):
    return run("market-simulation", INPUTS | {"seed": seed}, history_files()).record.figure_values()


class Stage:
    """A web server with no worker of its own, and a sweeper that is quick to notice a dead one."""

    def __init__(self, home, **environment):
        self.site = Installation(
            home, GAZETTAL_RUN_TIMEOUT="4", EMAIL_URL="dummymail://", **environment
        )
        self.site.start("sweep")
        self.site.serve("--workers", 0)
        self.api = self.site.api()
        upload = {"file": (HISTORY, history_files()[HISTORY])}
        self.inputs = INPUTS | {
            "history": {
                "dataset": self.api.post(f"{self.site.url}/api/v1/datasets/", files=upload).json()[
                    "id"
                ]
            }
        }
        self.results = self.site.home / "files" / "results"

    def begin(self, kind, inputs):
        file = {"title": "Test", "components": [{"key": "it", "kind": kind, "inputs": inputs}]}
        self.path = self.api.post(f"{self.site.url}/api/v1/determinations/", json=file).json()[
            "url"
        ]
        self.url = self.site.url + self.path

    @contextmanager
    def scene(self):
        """A new determination, whose workers are stopped afterwards."""
        self.begin("market-simulation", self.inputs)
        self.workers = []
        self.earlier_files = set(self.results.glob("*"))
        yield self
        for worker in self.workers:
            worker.kill()
            worker.wait()

    def worker(self):
        self.workers.append(self.site.start("worker"))
        return self.workers[-1]

    def calculate(self):
        assert self.api.post(self.url + "calculate/").status_code == 202

    def component(self):
        return self.api.get(self.url + "components/it/").json()

    def reseed(self):
        headers = {"If-Match": f'"{self.component()["revision"]}"'}
        assert self.api.put(
            self.url + "components/it/",
            json={"inputs": self.inputs | {"seed": 2}},
            headers=headers,
        ).ok

    def mid_run(self, sign=signal.SIGSTOP):
        """A worker, frozen or killed once it has claimed the simulation."""
        self.calculate()
        worker = self.worker()
        wait_for(lambda: self.component()["status"] == "running", "the run to start", pause=0.05)
        worker.send_signal(sign)
        assert self.component()["status"] == "running"
        return worker

    def answer(self):
        return self.site.settled(self.api, self.path)["components"][0]["figures"]

    def last_run(self):
        return self.database.rows("SELECT attempts, progress FROM determinations_run ORDER BY id")[
            -1
        ]

    def new_files(self):
        return set(self.results.glob("*")) - self.earlier_files


@pytest.fixture(scope="module")
def production(tmp_path_factory, broker):
    with new_database() as database:
        stage = Stage(
            tmp_path_factory.mktemp("production"), DATABASE_URL=database.url, REDIS_URL=broker.url
        )
        stage.database = database
        yield stage
        stage.site.stop()


@pytest.fixture(scope="module")
def one_machine(tmp_path_factory):
    stage = Stage(tmp_path_factory.mktemp("one-machine"))
    yield stage
    stage.site.stop()


@pytest.fixture
def scene(production):
    with production.scene() as made:
        yield made


@pytest.fixture(params=["production", "one_machine"])
def either(request):
    with request.getfixturevalue(request.param).scene() as made:
        yield made


def test_a_worker_killed_mid_run_and_then_two_approvers_publishing_at_once(either):
    either.mid_run(signal.SIGKILL)
    either.worker()
    approvers = [either.site.api(name, "approver") for name in ("first", "second")]
    assert either.answer() == right_answer()
    assert "has lost its worker" in either.site.log()
    assert either.api.post(either.url + "submit/").ok
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(lambda api: api.post(either.url + "publish/"), approvers))
    assert sorted(answer.status_code for answer in answers) == [200, 409]
    assert either.answer() == right_answer()


def test_the_broker_down_when_a_run_is_queued(scene, broker):
    broker.stop()
    scene.calculate()
    ready = scene.api.get(scene.site.url + "/ready/")
    broker.start()
    assert (ready.status_code, ready.json()["broker"]) == (200, False)
    scene.worker()
    assert scene.answer() == right_answer()


def test_the_broker_restarted_during_a_run_and_again_with_a_task_in_it(scene, broker):
    worker = scene.mid_run()
    broker.stop()
    broker.start()
    worker.send_signal(signal.SIGCONT)
    assert scene.answer() == right_answer()

    worker.send_signal(signal.SIGSTOP)
    scene.reseed()
    scene.calculate()
    broker.stop()
    broker.start()
    worker.send_signal(signal.SIGCONT)
    assert scene.answer() == right_answer(2)


def test_a_task_delivered_three_times_to_two_workers(scene, broker):
    scene.calculate()
    broker.client.lpush("gazettal", *broker.client.lrange("gazettal", 0, 0) * 2)
    assert broker.client.llen("gazettal") >= 3
    scene.worker()
    scene.worker()
    assert scene.answer() == right_answer()
    wait_for(lambda: broker.client.llen("gazettal") == 0, "the copies to be taken")
    assert (scene.last_run(), len(scene.new_files())) == ((1, 1), 1)


def test_inputs_edited_while_their_run_is_under_way(scene):
    worker = scene.mid_run()
    scene.reseed()
    worker.send_signal(signal.SIGCONT)
    assert scene.component()["status"] == "missing"
    scene.calculate()
    assert scene.answer() == right_answer(2) != right_answer()
    assert len(scene.new_files()) == 1


def test_a_run_cancelled_while_it_is_under_way(scene):
    worker = scene.mid_run()
    scene.api.post(scene.url + "cancel/")
    worker.send_signal(signal.SIGCONT)
    worker.terminate()
    worker.wait(120)
    assert (scene.component()["status"], scene.new_files()) == ("cancelled", set())


def test_the_database_connection_dropped(scene):
    worker = scene.mid_run()
    assert scene.database.drop_connections() >= 3
    worker.send_signal(signal.SIGCONT)
    assert scene.answer() == right_answer()


def test_a_failed_write_of_a_result_file(scene):
    scene.results.mkdir(exist_ok=True)
    aside = scene.results.rename(scene.results.with_name("aside"))
    scene.results.touch()
    scene.worker()
    scene.calculate()
    failed = scene.answer()
    scene.results.unlink()
    aside.rename(scene.results)
    assert failed == {}
    assert "could not be read or written" in scene.component()["problems"][0]["message"]
    scene.calculate()
    assert scene.answer() == right_answer()


def test_a_study_shared_among_workers_one_of_them_killed_gives_one_workers_figures(either):
    fallible = {"outage_rate": 0.1, "repair_hours": 12, "min_mw": 20, "spinning_mw": 40}
    units = [unit(name, cost, **fallible) for name, cost in [("A", 20), ("B", 35), ("C", 60)]]
    load = [120 + 60 * (step % 48) / 48 for step in range(48 * 10)]
    inputs = study(
        units,
        load,
        "2015-07-01",
        commitment="relaxed",
        samples=4,
        block_days=1,
        interruptible_mw=10,
    )
    either.begin("margin-study", inputs)
    either.calculate()
    doomed = either.worker()
    wait_for(lambda: either.component()["progress"] > 0.1, "some blocks to be solved", pause=0.05)
    doomed.kill()
    assert either.component()["status"] == "running"
    either.worker()
    either.worker()
    assert either.answer() == run("margin-study", inputs).record.figure_values()


def test_web_processes_share_a_throttle_and_keep_one_while_redis_is_down(production, broker):
    site = production.site
    second = Installation(site.home)
    second.environment = site.environment

    def ask_for_reset(server):
        with requests.Session() as visitor:
            token = visitor.get(f"{server.url}/sign-in/").cookies["csrftoken"]
            form = {"email": "nobody@example.org", "csrfmiddlewaretoken": token}
            return visitor.post(f"{server.url}/password/", form).status_code

    try:
        second.serve("--workers", 0)
        assert [ask_for_reset(server) for server in [site, second] * 3] == [200] * 5 + [429]
        broker.stop()
        assert [ask_for_reset(second) for _ in range(6)] == [200] * 5 + [429]
    finally:
        second.stop()
        broker.stop()
        broker.start()
