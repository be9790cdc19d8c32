"""Lodging, reading, releasing and answering submissions."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.access import Rule, access
from accounts.throttle import Throttled, throttle
from determinations import consultation, storage, submissions
from determinations.editing import Conflict
from determinations.forms.submissions import HandlingForm, IssueForms, SubmissionForm
from determinations.models import Issue, Submission
from determinations.views.downloads import attachment
from determinations.views.opening import Opened, open_version


def _visible(opened: Opened) -> QuerySet:
    return submissions.visible(opened.version, public=opened.public)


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
        form.add_error(None, submissions.CLOSED)
        status = 409
    elif form.is_valid():
        try:
            throttle(request, "submission")
        except Throttled as error:
            form.add_error(None, str(error))
            return opened.render("lodge", 429, form=form)
        submission = submissions.lodge(
            opened.version, form.save(commit=False), form.cleaned_data["upload"]
        )
        messages.success(
            request, f"Thank you. Your submission is lodged, with the reference {submission.pk}."
        )
        return redirect(opened.version.url("submissions"))
    return opened.render("lodge", status, form=form)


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
            with submissions.handling(lodged, request.user, form.cleaned_data["revision"]) as held:
                issues.save()
                held.released = form.cleaned_data.get("released", False)
        except Conflict as conflict:
            form.add_error(None, f"{conflict} Copy your entries, and reload the page.")
        else:
            messages.success(request, "Saved.")
            return redirect(lodged)
    used = Issue.objects.filter(submission__version__determination=opened.version.determination_id)
    topics = used.order_by("topic").values_list("topic", flat=True).distinct()
    return opened.render("submission", submission=lodged, form=form, issues=issues, topics=topics)


@access(get=Rule.ANYONE)
def download(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    visible = _visible(open_version(request, slug, number))
    return attachment_response(get_object_or_404(visible, pk=submission))


def attachment_response(lodged: Submission) -> HttpResponse:
    if not lodged.attachment:
        raise Http404
    return attachment(
        storage.read(lodged.attachment), lodged.attachment_name, "application/octet-stream"
    )
