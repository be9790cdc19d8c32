"""Lodging, reading, releasing and answering submissions."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.access import Rule, access
from accounts.throttle import Throttled, throttle
from determinations.browsing.downloads import attachment_response
from determinations.errors import Conflict
from determinations.models import Issue
from determinations.pages.forms.submissions import HandlingForm, IssueForms
from determinations.pages.views.components import posted_revision
from determinations.pages.views.opening import VersionPage, open_version
from determinations.publishing import consultation, responses, submissions
from determinations.publishing.lodging import SubmissionForm

LATE = (
    "The final is published. This becomes public once the submission is released and an approver "
    "who did not write the response approves it."
)


def _visible(requested: VersionPage) -> QuerySet:
    return submissions.visible(requested.version, public=requested.public)


@access(get=Rule.ANYONE)
def index(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    page = Paginator(_visible(requested), 50).get_page(request.GET.get("page"))
    return requested.page(
        "submissions", page=page, consulting=consultation.is_open(requested.version)
    )


@access(get=Rule.ANYONE, post=Rule.ANYONE)
def lodge(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    consulting = consultation.is_open(requested.version)
    if request.method != "POST":
        return requested.render("lodge", form=SubmissionForm() if consulting else None)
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
            return requested.render("lodge", 429, form=form)
        submission = submissions.lodge(
            requested.version, form.save(commit=False), form.cleaned_data["upload"]
        )
        messages.success(
            request, f"Thank you. Your submission is lodged, with the reference {submission.pk}."
        )
        return redirect(requested.version.url("submissions"))
    return requested.render("lodge", status, form=form)


@access(get=Rule.ANYONE, post=Rule.STAFF)
def detail(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    lodged = get_object_or_404(_visible(requested), pk=submission)
    standing = responses.Responses(requested.version)
    if requested.public:
        return requested.page("submission", submission=lodged, responses=standing.public(lodged))
    data = request.POST if request.method == "POST" else None
    form, issues = HandlingForm(lodged, data), IssueForms(data, instance=lodged)
    if form.is_valid() and issues.is_valid():
        try:
            with submissions.handling(lodged, request.user, form.cleaned_data["revision"]) as held:
                issues.save()
                held.released = form.cleaned_data.get("released", False)
                held.set_aside = form.cleaned_data["set_aside"]
        except Conflict as conflict:
            form.add_error(None, f"{conflict} Copy your entries, and reload the page.")
        else:
            messages.success(request, "Saved.")
            return redirect(lodged)
    for issue in issues if standing.final_is_published else ():
        issue.fields["response"].help_text = LATE
    used = Issue.objects.filter(
        submission__version__determination=requested.version.determination_id
    )
    topics = used.order_by("topic").values_list("topic", flat=True).distinct()
    context = {"submission": lodged, "form": form, "issues": issues, "topics": topics}
    if standing.await_approval(lodged):
        context["awaiting"] = {
            "responses": responses.written(lodged),
            "barred": standing.barred(lodged, request.user),
        }
    return requested.render("submission", responses=standing.public(lodged), **context)


@access(post=Rule.APPROVER)
def approve(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    lodged = get_object_or_404(_visible(open_version(request, slug, number)), pk=submission)
    responses.approve(lodged, request.user, posted_revision(request))
    messages.success(request, "These responses are now public.")
    return redirect(lodged)


@access(get=Rule.ANYONE)
def download(request: HttpRequest, slug: str, number: int, submission: int) -> HttpResponse:
    visible = _visible(open_version(request, slug, number))
    return attachment_response(get_object_or_404(visible, pk=submission))
