from datetime import date

import pytest
from django.utils import timezone

from aemo import tasks
from aemo.models import STALLED_AFTER, Fetch
from determinations.models import Dataset
from determinations.runs.sweeper import MOST_ATTEMPTS, sweep
from tests.aemo.conftest import answer, month_file

ASKED = {"region": "QLD1", "first": "January 2021", "last": "2021-02"}


@pytest.fixture
def queued(db):
    return Fetch.objects.create(region="QLD1", first=date(2021, 1, 1), last=date(2021, 2, 1))


def test_fetched_months_become_one_dataset(aemo, staff):
    aemo.script = [answer(200, month_file()), answer(200, month_file("202102", days=3))]
    page = staff.post("/aemo/", ASKED, follow=True).text
    dataset = Dataset.objects.get()
    assert dataset.summary["span"] == "1 Jan 2021 00:00 to 4 Feb 2021 00:00"
    assert dataset.get_absolute_url() in page
    assert "do not yet have all of February 2021" in page


def test_a_failure_keeps_no_dataset_and_trying_again_resumes(aemo, staff):
    aemo.script = [answer(200, month_file()), answer(404)]
    assert "AEMO has no such file" in staff.post("/aemo/", ASKED, follow=True).text
    assert not Dataset.objects.exists()
    staff.post(Fetch.objects.get().get_absolute_url() + "again/")
    assert (Fetch.objects.get().state, len(aemo.requests)) == ("done", 3)


def test_bad_months_come_back_on_the_form(aemo, staff):
    assert "is before the first" in staff.post("/aemo/", ASKED | {"last": "2020-01"}).text
    assert "is not a month" in staff.post("/aemo/", ASKED | {"last": "soon"}).text
    assert not Fetch.objects.exists()


def test_only_staff_fetch(aemo, client, db):
    assert client.post("/aemo/", ASKED).url.startswith("/sign-in/")
    assert aemo.requests == []


def test_the_page_says_when_fetching_is_off(staff):
    assert "turned off" in staff.post("/aemo/", ASKED).text
    assert not Fetch.objects.exists()


def test_progress_is_polled_until_the_end(aemo, staff, queued):
    url, polling = queued.get_absolute_url(), {"HX-Request": "true"}
    assert "Waiting for a worker" in staff.get(url, headers=polling).text
    tasks.fetch_task(queued.pk)
    assert staff.get(url, headers=polling)["HX-Refresh"] == "true"


def test_a_task_delivered_twice_fetches_once(aemo, queued):
    aemo.script = [answer(404)]
    for _ in range(2):
        tasks.fetch_task(queued.pk)
    assert len(aemo.requests) == 1


def test_cancelling_stops_the_work_under_way(aemo, staff, queued, monkeypatch):
    def get_and_cancel(url):
        staff.post(queued.get_absolute_url() + "cancel/")
        return month_file()

    monkeypatch.setattr("aemo.client.get", get_and_cancel)
    tasks.fetch_task(queued.pk)
    assert (Fetch.objects.get().state, Dataset.objects.count()) == ("cancelled", 0)


def test_a_fetch_that_lost_its_worker_can_be_started_again(aemo, staff, queued):
    Fetch.objects.update(state="running", heard_at=timezone.now() - 2 * STALLED_AFTER)
    assert "Try again" in staff.get(queued.get_absolute_url()).text
    staff.post(queued.get_absolute_url() + "again/")
    assert Fetch.objects.get().state == "done"


def test_the_sweeper_takes_up_a_fetch_that_lost_its_worker(aemo, queued):
    long_ago = timezone.now() - 2 * STALLED_AFTER
    Fetch.objects.update(state="running", heartbeat_at=long_ago, attempts=1)
    sweep()
    assert (Fetch.objects.get().state, Dataset.objects.count()) == ("done", 1)
    Fetch.objects.update(state="running", heartbeat_at=long_ago, attempts=MOST_ATTEMPTS)
    sweep()
    assert "The worker stopped" in Fetch.objects.get(state="failed").message
