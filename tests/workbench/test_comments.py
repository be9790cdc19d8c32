"""Comments stay with their place until they are resolved, and only staff see them."""

import pytest
from django.db import transaction

from determinations import editing, publishing
from determinations.editing import discarding
from determinations.errors import WrongState
from determinations.models import Submission, Version
from tests.conftest import signed_in, with_token
from tests.support import all_text, approved, changed, published, stored
from tests.toy import ITEMS, quote
from tests.uploads.browsing import fields
from workbench.desk import threads
from workbench.desk.in_hand import work_in_hand
from workbench.models import Thread

POLES, WIRES = ITEMS
METERS = {"item": "Meters", "cost": "7"}


def on_wires(client, version, text="Is this ex GST?"):
    page = client.get(version.url("comments"), {"component": "quote", "input": "items/1/cost"})
    return lambda: client.post(version.url("comments"), fields(page) | {"text": text})


def where(version):
    return threads.locate(version, threads.open_threads(version))[0]


def test_a_comment_follows_its_row_and_shows_what_changed(version, staff, analyst):
    send = on_wires(staff, version)
    changed(version, analyst, "quote", items=[WIRES, POLES])
    send()
    changed(version, analyst, "quote", items=[METERS, POLES, WIRES | {"cost": "330"}])
    assert (where(version).path, where(version).label) == (
        "items/2/cost",
        "Quote › Items: Cost, Wires",
    )
    page = staff.get(version.url("component", "quote")).text
    assert "Is this ex GST?" in page and "from $300.00 to $330.00" in page
    assert "Is this ex GST?" not in staff.get(version.url("component", "resale")).text
    assert threads.open_counts(version) == {"quote": 1}


def test_a_comment_outlasts_a_renamed_or_removed_row(version, staff, analyst):
    on_wires(staff, version)()
    changed(version, analyst, "quote", items=[POLES, WIRES | {"item": "Lines"}])
    assert "Written about Quote › Items: Cost, Wires" in staff.get(version.url("comments")).text
    changed(version, analyst, "quote", items=[POLES])
    assert where(version).gone
    changed(version, analyst, "quote", items=[WIRES, POLES])
    assert where(version).path == "items/0/cost"
    editing.delete_component(version, analyst, "resale", 1)
    editing.delete_component(version, analyst, "quote", version.components.get().revision)
    assert "No longer there" in staff.get(version.url("comments")).text


def test_replies_and_resolving_between_two_people(version, staff, approver):
    on_wires(other := signed_in(approver), version, "<b>Why?")()
    url = version.url("answer-comment", Thread.objects.get().pk)
    staff.post(url, {"text": "See the quote.", "seen": 1})
    stale = other.post(url, {"action": "resolve", "seen": 1}).text
    assert "has replied since" in stale and "&lt;b&gt;Why?" in stale and where(version)
    other.post(url, {"action": "resolve", "seen": 2, "text": "Thanks."})
    assert Thread.objects.get().resolved_by == "approver" and not threads.open_counts(version)
    staff.post(url, {"text": "One more thing.", "seen": 2})
    assert [c.who for c in where(version).thread.comments.all()] == ["approver", "analyst"] * 2
    assert "x" * 10_001 in staff.post(url, {"text": "x" * 10_001}).text


def test_commenting_neither_ends_a_review_nor_bars_the_approver(version, analyst, approver):
    version = publishing.submit(version, analyst)
    threads.start(version, approver, "Fine.", "quote", "margin")
    assert publishing.publish(version, approver, version.revision).is_published


def test_comments_are_never_public_and_carry_to_the_final_only(version, client, staff, analyst):
    threads.start(version, analyst, "Hush", "quote", "margin")
    threads.start(version, analyst, "Hush")
    draft = published(version)
    names = ("version", "api-version", "bundle", "workbook")
    urls = [*map(draft.url, names), draft.url("component", "quote")]
    for url in urls:
        for answer in (client.get(url), staff.get(url, {"edition": "public"})):
            assert answer.status_code == 200 and "Hush" not in all_text(answer.getvalue())
    final = publishing.start_next(draft, analyst, "final")
    assert staff.get(final.url("review")).text.count("From version 1") == 2
    assert not threads.open_counts(publishing.roll_forward(draft, analyst))
    threads.start(final, analyst, "Goes with it")
    discarding.discard(final, analyst, final.revision)
    assert Thread.objects.count() == 2


def test_a_send_back_outlasts_edits_and_one_that_meets_an_edit_is_kept(
    version, staff, analyst, approver
):
    with pytest.raises(WrongState, match="submit it first"):
        publishing.send_back(version, approver, "Too soon")
    publishing.submit(version, analyst)
    changed(version, analyst, "quote", margin="0.2")
    answer = signed_in(approver).post(version.url("send-back"), {"comment": "Why?"}, follow=True)
    assert "had already returned to editing" in answer.text
    changed(version, analyst, "quote", margin="0.3")
    assert "Why?" in staff.get(version.get_absolute_url()).text
    again = with_token(approver).post(
        version.url("api-send-back"), {"comment": "Why?"}, "application/json"
    )
    assert again.status_code == 409 and Thread.objects.count() == 1


def test_a_send_back_that_meets_a_publication_is_handed_back(version, approver):
    answer = signed_in(approver).post(published(version).url("send-back"), {"comment": "Wait!"})
    assert answer.status_code == 409 and fields(answer)["text"] == "Wait!"


def test_the_home_page_sorts_each_persons_work(toy, analyst, approver, staff, client):
    titles = ("Mine", "Returned", "Waiting", "Open")
    mine, returned, waiting, draft = (stored(analyst, [quote()], title=t) for t in titles)
    publishing.send_back(publishing.submit(returned, analyst), approver, "Check the fee")
    publishing.submit(waiting, analyst)
    Submission.objects.create(version=published(draft), stakeholder="A retailer")
    Submission.objects.create(version=draft, stakeholder="Handled", revision=2)
    in_review = Version.objects.filter(state="in_review")
    work = work_in_hand(analyst, in_review.all())
    assert (work["mine"], work["sent_back"], work["waiting"]) == ([mine], [returned], [waiting])
    assert not work["waiting"][0].yours_to_approve
    theirs = work_in_hand(approver, in_review.all())
    assert theirs["waiting"][0].yours_to_approve and not theirs["mine"] + theirs["sent_back"]
    page = staff.get("/").text
    assert "Check the fee" in page and "1 submission on Open" in page
    assert "Newly lodged" not in client.get("/").text


@pytest.fixture
def letters(settings, mailoutbox, analyst, approver):
    settings.CAN_SEND_EMAIL, settings.HOSTS, settings.HTTPS = True, ["prices.example.org"], True
    for user in (analyst, approver):
        user.email = f"{user.username}@example.org"
        user.save()
    return mailoutbox


def test_email_tells_the_others_and_quotes_nothing(version, letters, analyst, approver):
    publishing.send_back(publishing.submit(version, analyst), approver, "Hush")
    threads.reply(version, Thread.objects.get(), analyst, "Hush")
    draft = approved(publishing.submit(version, analyst))
    Submission.objects.create(version=draft, stakeholder="Hush")
    assert [(m.subject.partition(":")[0], m.to[0].partition("@")[0]) for m in letters] == [
        ("Waiting for review", "approver"),
        ("Sent back", "analyst"),
        ("Comment", "approver"),
        ("Waiting for review", "approver"),
        ("Published", "analyst"),
        ("Submission lodged", "analyst"),
    ]
    assert f"https://prices.example.org{version.url('review')}" in letters[0].body
    assert not [letter for letter in letters if "Hush" in letter.body]


def test_email_waits_for_the_commit_and_its_faults_stop_nothing(
    version, letters, analyst, monkeypatch, caplog
):
    with transaction.atomic():
        publishing.submit(version, analyst)
        transaction.set_rollback(True)
    assert not letters

    def refuse(*arguments):
        raise ConnectionRefusedError

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
    assert publishing.submit(version, analyst).state == "in_review"
    assert "Email could not be sent" in caplog.text
