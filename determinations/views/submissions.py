"""Lodging, reading, releasing and answering submissions."""

import uuid

from django.contrib import messages
from django.core.files.storage import default_storage
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.forms import BaseInlineFormSet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.access import Rule, access
from accounts.throttle import Throttled, throttle
from determinations import consultation, page_cache, storage
from determinations.changes import differences, log
from determinations.core.specs import CONTROL_CHARACTERS
from determinations.editing import Conflict, editing
from determinations.forms.submissions import HandlingForm, IssueForms, SubmissionForm
from determinations.models import Issue, Submission, Version
from determinations.views.downloads import attachment
from determinations.views.opening import Opened, open_version

CLOSED = "Consultation on this version is not open, so nothing was lodged."


def _visible(opened: Opened) -> QuerySet:
    submissions = opened.version.submissions.all()
    return submissions.filter(released=True) if opened.public else submissions


@access(get=Rule.ANYONE)
def index(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    page = Paginator(_visible(opened), 50).get_page(request.GET.get("page"))
    return opened.page("submissions", page=page, consulting=consultation.is_open(opened.version))


@access(get=Rule.ANYONE, post=Rule.ANYONE)
def lodge(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    consulting = consultation.is_open(opened.version)
    if request.method != "POST":
        return opened.render("lodge", form=SubmissionForm() if consulting else None)
    # A refused form comes back filled in, so that nobody loses what they wrote.
    form, status = SubmissionForm(request.POST, request.FILES), 200
    if not consulting:
        form.add_error(None, CLOSED)
        status = 409
    elif form.is_valid():
        try:
            throttle(request, "submission")
        except Throttled as error:
            form.add_error(None, str(error))
            return opened.render("lodge", 429, form=form)
        submission = _save(opened, form)
        messages.success(
            request, f"Thank you. Your submission is lodged, with the reference {submission.pk}."
        )
        return redirect(opened.version.url("submissions"))
    return opened.render("lodge", status, form=form)


def _save(opened: Opened, form: SubmissionForm) -> Submission:
    submission = form.save(commit=False)
    submission.version = opened.version
    if upload := form.cleaned_data["upload"]:
        submission.attachment = default_storage.save(f"attachments/{uuid.uuid4().hex}", upload)
        submission.attachment_name = CONTROL_CHARACTERS.sub("", upload.name)
    submission.save()
    return submission


@access(get=Rule.ANYONE, post=Rule.STAFF)
def detail(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    lodged = get_object_or_404(_visible(opened), pk=submission)
    if opened.public:
        return opened.page("submission", submission=lodged)
    data = request.POST if request.method == "POST" else None
    form, issues = HandlingForm(lodged, data), IssueForms(data, instance=lodged)
    if form.is_valid() and issues.is_valid():
        try:
            _handle(opened, lodged, form, issues)
        except Conflict as conflict:
            form.add_error(None, f"{conflict} Copy your entries, and reload the page.")
        else:
            messages.success(request, "Saved.")
            return redirect(lodged)
    used = Issue.objects.filter(submission__version__determination=opened.version.determination_id)
    topics = used.order_by("topic").values_list("topic", flat=True).distinct()
    return opened.render("submission", submission=lodged, form=form, issues=issues, topics=topics)


@transaction.atomic
def _handle(
    opened: Opened, submission: Submission, form: HandlingForm, issues: BaseInlineFormSet
) -> None:
    current = Submission.objects.select_for_update().get(pk=submission.pk)
    if current.revision != form.cleaned_data["revision"]:
        raise Conflict

    def described() -> dict[str, str]:
        topics = {
            f"Response on {issue.topic}": issue.response or "None" for issue in current.issues.all()
        }
        return {"Released": "Yes" if current.released else "No"} | topics

    before = described()
    issues.save()
    current.released = form.cleaned_data.get("released", False)
    current.revision += 1
    current.save()
    log(
        opened.version,
        opened.request.user,
        f"Handled submission {current.pk}",
        differences(before, described()),
    )
    # The next version will publish this, so it is an edit of that version too.
    following = opened.version.determination.versions.exclude(state=Version.State.PUBLISHED).first()
    if following and before != described():
        with editing(following, opened.request.user):
            log(following, opened.request.user, f"Handled submission {current.pk}")
    transaction.on_commit(page_cache.forget)


@access(get=Rule.ANYONE)
def download(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    lodged = get_object_or_404(_visible(open_version(request, slug, number)), pk=submission)
    if not lodged.attachment:
        raise Http404
    return attachment(
        storage.read(lodged.attachment), lodged.attachment_name, "application/octet-stream"
    )
