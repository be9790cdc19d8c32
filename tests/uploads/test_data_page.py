from datetime import timedelta

import pytest
from django.core.files.storage import default_storage

from determinations.models import Dataset
from determinations.pages.forms import questions
from tests.marketdata import samples
from tests.marketdata.writing import HEADER, day, ends, lines
from tests.uploads.browsing import fields, resubmit, upload

VAGUE = lines("time,load", *(f"{t:%F %R},500" for t in ends("2024-08-13", 48)))


@pytest.fixture(autouse=True)
def empty_storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path


def test_the_page_says_what_was_recognised(staff):
    rows = day("2020-01-01")
    text = lines(HEADER, *rows[:3], *rows[4:], rows[0].replace("TRADE", "PD"))
    page = staff.post("/datasets/", {"file": upload(text, "A#1 <b>.csv")}, follow=True).text
    for fact in (
        "AEMO price and demand",
        "QLD1",
        "1 Jan 2020 00:00 to 2 Jan 2020 00:00",
        "30 minutes",
        "Price ($/MWh)",
        "1 Jan 2020 01:30 to 1 Jan 2020 02:00",
        "1 row of forecasts",
        "A#1 &lt;b&gt;.csv",
    ):
        assert fact in page


@pytest.mark.parametrize("content", samples.ALL, ids=range(len(samples.ALL)))
def test_every_format_has_a_page_with_its_first_rows_and_a_chart(api, staff, content):
    stored = api.post("/api/v1/datasets/", {"file": upload(content)} | samples.ANSWERS).json()
    page = staff.get(f"/datasets/{stored['id']}/")
    assert len(page.context["rows"]) > 1
    assert "data-chart" in page.text


def test_only_liabilities_and_their_dispatch_reports_may_be_uploaded_together(api):
    def post(*contents):
        return api.post("/api/v1/datasets/", {"file": [upload(c) for c in contents]}).json()

    assert post(samples.LIABILITIES, samples.DISPATCH)["summary"]["rows"] == 4
    assert "holds “Daily temperatures”" in post(samples.WEATHER, samples.DISPATCH)["detail"]


def test_questions_are_asked_in_turn_without_uploading_again(staff):
    first = staff.post("/datasets/", {"file": upload(VAGUE)})
    assert "what does each time mark?" in first.text
    assert "2024-08-13 00:30" in first.text
    unanswered = resubmit(staff, first, {})
    second = resubmit(staff, unanswered, {"upload.answer": "end"})
    assert not Dataset.objects.exists()
    done = resubmit(staff, second, {"upload.answer": "kWh"})
    assert Dataset.objects.get().options == {"stamps": "end", "unit": "kWh"}
    assert staff.get(done.url).context["rows"][1] == ["13 Aug 2024 00:30", "1"]


def test_files_are_not_held_for_ever(staff, monkeypatch):
    first = staff.post("/datasets/", {"file": upload(VAGUE)})
    monkeypatch.setattr(questions, "HELD_FOR", timedelta(seconds=-1))
    second = staff.post("/datasets/", {"file": upload(VAGUE)})
    assert default_storage.listdir("held")[1] == [fields(second)["upload.held"]]
    assert "Upload them again" in resubmit(staff, first, {"upload.answer": "end"}).text


def test_the_api_asks_the_same_questions_and_takes_the_same_answers(api):
    asked = api.post("/api/v1/datasets/", {"file": upload(VAGUE)})
    assert (asked.status_code, asked.json()["question"]["option"]) == (400, "stamps")
    done = api.post("/api/v1/datasets/", {"file": upload(VAGUE), "stamps": "end", "unit": "MW"})
    assert (done.status_code, done.json()["summary"]["rows"]) == (201, 48)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (
            {
                "file": [
                    lines(HEADER, *day("2020-01-01")),
                    lines("REGION,SETTLEMENTDATE,RRP", "QLD1,2020-01-01,5"),
                ]
            },
            "no TOTALDEMAND",
        ),
        ({"file": [lines("colour,shape", "red,round")]}, "not a file that Gazettal knows"),
        ({"file": [lines("quarter,base,peak", "2021-Q3,1,2")]}, "no Cap price"),
        ({"file": [samples.CPI], "seris": "A1"}, "“seris” is not an option"),
        ({"file": []}, "No file"),
    ],
)
def test_a_refused_upload_names_the_cause_and_keeps_nothing(api, tmp_path, parts, message):
    answer = api.post("/api/v1/datasets/", parts | {"file": [upload(f) for f in parts["file"]]})
    assert answer.status_code == 400
    assert message in answer.json()["detail"]
    assert (Dataset.objects.count(), list(tmp_path.iterdir())) == (0, [])
