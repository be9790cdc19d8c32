from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations import editing, publishing
from determinations.models import Submission
from tests.conftest import signed_in, with_token
from tests.support import all_text, published


@pytest.fixture
def draft(version):
    return published(version)


def lodge(client, draft, **fields):
    data = {"stakeholder": "Irrigators' group", "email": "office@example.org", "text": "Too dear."}
    return client.post(draft.url("lodge"), data | fields)


def handle(staff, submission, topic="Margins", **fields):
    issues = {
        "issues-TOTAL_FORMS": 1,
        "issues-INITIAL_FORMS": 0,
        "issues-0-topic": topic,
        "issues-0-response": "We cut it.",
    }
    return staff.post(
        submission.get_absolute_url(), {"revision": 1, "released": "on"} | issues | fields
    )


def test_a_submission_is_public_only_once_released_and_its_attachment_never_renders(
    draft, client, staff
):
    lodge(client, draft, upload=SimpleUploadedFile('vi"ews#1.txt', b"<script>", "text/html"))
    submission = Submission.objects.get()
    urls = [submission.get_absolute_url(), draft.url("attachment", submission.pk)]
    assert [client.get(url).status_code for url in urls] == [404, 404]
    assert "Irrigators" not in client.get(draft.url("submissions")).text
    handle(staff, submission)
    page, attachment = (client.get(url) for url in urls)
    assert "Too dear." in page.text
    assert "office@example.org" not in page.text
    assert attachment["Content-Type"] == "application/octet-stream"
    assert attachment["Content-Disposition"].startswith("attachment")
    assert handle(staff, submission).status_code == 200


def test_the_final_shows_who_raised_what_and_names_no_one_in_confidence(
    draft, client, staff, analyst
):
    lodge(client, draft)
    lodge(client, draft, stakeholder="A retailer")
    lodge(client, draft, stakeholder="A shy generator", confidential="on")
    for submission, topic in zip(
        Submission.objects.all(), ["Margins", "Fees", "Secrets"], strict=True
    ):
        handle(staff, submission, topic)
    final = published(publishing.start_next(draft, analyst, "final"))
    page = client.get(final.get_absolute_url()).text
    assert "<td>A retailer</td><td>Yes</td><td>Nil</td>" in page
    for text in (page, all_text(client.get(final.url("report")).content)):
        assert "We cut it." in text
    for route in ("version", "report", "bundle"):
        assert not any(
            word in all_text(client.get(final.url(route)).content) for word in ("shy", "Secrets")
        )
    assert lodge(client, draft).status_code == lodge(client, final).status_code == 409


def test_after_the_closing_date_nothing_is_lodged_and_nothing_typed_is_lost(
    version, analyst, client
):
    editing.save_details(
        version, analyst, {"consultation_closes": date(2020, 1, 1)}, version.revision
    )
    late = lodge(client, published(version))
    assert (late.status_code, Submission.objects.count()) == (409, 0)
    assert "Too dear." in late.text


def test_an_empty_submission_or_a_program_is_refused(draft, client):
    assert "attach a document" in lodge(client, draft, text="").text
    assert (
        "Attach one of these"
        in lodge(client, draft, upload=SimpleUploadedFile("a.exe", b"MZ")).text
    )


def test_lodging_is_rate_limited(draft, client, settings):
    settings.THROTTLES = settings.THROTTLES | {"submission": (1, 60)}
    assert [lodge(client, draft).status_code for _ in range(2)] == [302, 429]


def test_answering_a_submission_is_an_edit_of_the_version_that_will_publish_it(
    draft, client, analyst, approver
):
    lodge(client, draft)
    final = publishing.submit(publishing.start_next(draft, analyst, "final"), analyst)
    handle(signed_in(approver), Submission.objects.get())
    final.refresh_from_db()
    assert final.state == "editing"
    assert "another approver" in publishing.barred(final, approver)


def test_a_final_links_to_its_submissions_and_shows_a_late_response_once_approved(
    draft, client, staff, analyst, approver
):
    lodge(client, draft)
    lodge(client, draft, stakeholder="A retailer")
    early, late = Submission.objects.all()
    handle(staff, early)
    assert "We cut it." not in client.get(early.get_absolute_url()).text
    final = published(publishing.start_next(draft, analyst, "final"))
    page = client.get(final.get_absolute_url()).text
    assert f'href="{draft.url("submissions")}"' in page
    assert "added since" not in page
    assert "Published with the final" not in staff.get(late.get_absolute_url()).text
    handle(staff, late, **{"issues-0-response": "We agree, belatedly."})
    for url in (final.get_absolute_url(), late.get_absolute_url(), draft.url("api-submissions")):
        assert "belatedly" not in client.get(url).text
    checker = signed_in(approver)
    assert "await approval" in checker.get(final.get_absolute_url()).text
    assert "Approve and publish" in checker.get(late.get_absolute_url()).text
    checker.post(draft.url("approve-responses", late.pk), {"revision": 2})
    assert "await approval" not in checker.get(final.get_absolute_url()).text
    since = client.get(final.get_absolute_url()).text.partition("added since publication")[2]
    assert ("belatedly" in since, "We cut it." in since) == (True, False)
    assert "belatedly" in client.get(late.get_absolute_url()).text


def test_a_changed_response_stays_as_approved_until_someone_else_approves_what_they_read(
    draft, client, staff, analyst, approver, admin
):
    for _ in range(2):
        lodge(client, draft)
    submission, namesake = Submission.objects.all()
    handle(staff, submission)
    handle(staff, namesake, "Fees")
    url = draft.url("api-submission", submission.pk)

    def write(*texts):
        issues = [{"topic": "Margins", "response": text} for text in texts]
        tag = {"If-Match": writer.get(url)["ETag"]}
        return writer.patch(url, {"issues": issues}, "application/json", headers=tag)["ETag"]

    def approve(who, tag):
        return who.post(f"{url}approve/", headers={"If-Match": tag}).status_code

    def public():
        return [each["response"] for each in client.get(url).json()["responses"]]

    writer, checker = with_token(approver), with_token(admin)
    assert approve(checker, write("We cut it.")) == 409
    final = published(publishing.start_next(draft, analyst, "final"))
    stale, fresh = write("We raised it."), write("We halved it.", "And the fee.")
    assert (approve(writer, fresh), approve(checker, stale)) == (403, 412)
    assert public() == ["We cut it."]
    assert (approve(checker, fresh), approve(checker, fresh)) == (200, 412)
    # A change to the first of two responses on one topic has an author too.
    assert approve(writer, write("We doubled it.", "And the fee.")) == 403
    assert public() == ["We halved it.", "And the fee."]
    amendment = publishing.start_next(final, analyst, "amended")
    assert "We doubled it." in staff.get(amendment.url("review")).text
    published(amendment)
    assert public() == ["We doubled it.", "And the fee."]
    assert not checker.get(url).json()["awaits_approval"]


def test_a_withdrawn_draft_takes_no_submissions(draft, client, analyst):
    publishing.withdraw(draft.determination, analyst, "In error.")
    assert lodge(client, draft).status_code == 409


def test_topics_that_differ_in_case_are_one_and_a_duplicate_is_set_aside(
    draft, client, staff, analyst
):
    for stakeholder in ("A retailer", "A council", "A council"):
        lodge(client, draft, stakeholder=stakeholder)
    first, second, duplicate = Submission.objects.all()
    handle(staff, first, "Operating costs")
    handle(staff, second, "operating  COSTS")
    assert second.issues.get().topic == "Operating costs"
    second.issues.update(topic="OPERATING COSTS")
    assert "is not released" in handle(staff, duplicate, set_aside="A duplicate").text
    handle(staff, duplicate, set_aside="A duplicate", released="")
    page = client.get(
        published(publishing.start_next(draft, analyst, "final")).get_absolute_url()
    ).text
    assert "2 submissions were received on the draft. <" in page
    assert "<td>A council</td><td>Yes</td></tr>" in page
    assert client.get(duplicate.get_absolute_url()).status_code == 404
