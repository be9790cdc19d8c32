"""Review, publication, and starting the version that follows."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import publishing
from determinations.core.editions.comparison import compare
from determinations.core.editions.decision import period_of, starts_outside_its_year
from determinations.errors import Doubtful
from determinations.pages.display.secrets import secrets_context
from determinations.pages.views.components import posted_revision
from determinations.pages.views.opening import VersionPage, open_version
from determinations.publishing import LONGEST_COMMENT, consultation
from determinations.publishing.snapshots import published_edition
from workings import Refusal


@access(get=Rule.STAFF)
def review(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    return (
        redirect(requested.version) if requested.version.is_published else _review_page(requested)
    )


def _review_page(requested: VersionPage, error: str = "", status: int = 200) -> HttpResponse:
    version, full = requested.version, requested.edition
    calculated = all(component.status == "current" for component in full.components)
    earlier = next(iter(version.earlier().values()), None)
    submissions = consultation.earlier_submissions(version)
    return requested.render(
        "review",
        status,
        error=error,
        calculated=calculated,
        period=str(period_of(full)),
        starts_outside_year=starts_outside_its_year(full),
        blockers=publishing.blockers(requested.graph),
        barred=publishing.barred(version, requested.request.user),
        earlier=earlier,
        compared=earlier and compare(published_edition(earlier, public=False), full),
        unreleased=submissions.filter(released=False, confidential=False).count(),
        recent=version.changes.defer("details")[:8],
        **secrets_context(version, full),
    )


@access(post=Rule.STAFF)
def submit(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    version, settled = requested.version, request.POST.getlist("settled")
    try:
        publishing.submit(version, request.user, posted_revision(request), settled)
    except (Doubtful, Refusal):
        return _review_page(requested, "Mend each doubt below, or tick it as settled.", 409)
    messages.success(
        request, "This is now in review. An approver who has not worked on it can publish it."
    )
    return redirect(version)


@access(post=Rule.APPROVER)
def publish(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    if requested.edition.failed_checks() and "findings" not in request.POST:
        return _review_page(
            requested, "Confirm that the failed checks are to be published as findings."
        )
    approved = request.POST.get("digest")
    publishing.publish(requested.version, request.user, posted_revision(request), approved)
    messages.success(request, "This is published, and can no longer change.")
    return redirect(requested.version)


@access(post=Rule.APPROVER)
def send_back(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    comment = request.POST.get("comment", "").replace("\0", "").strip()
    if comment and requested.version.is_published:
        return requested.render("too_late", 409, comment=comment)
    requested.version.refuse_if_published()
    if not 0 < len(comment) <= LONGEST_COMMENT:
        return _review_page(
            requested, f"Say what needs to change, in up to {LONGEST_COMMENT:,} characters."
        )
    publishing.send_back(requested.version, request.user, comment)
    if requested.version.state == "in_review":
        messages.success(request, "This is sent back with your comments.")
    else:
        messages.success(request, "This had already returned to editing. Your comments are kept.")
    return redirect(requested.version)


@access(post=Rule.STAFF)
def start_next(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    version = open_version(request, slug, number).version
    return redirect(publishing.start_next(version, request.user, request.POST.get("stage", "")))


@access(post=Rule.STAFF)
def roll_forward(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    new = publishing.roll_forward(open_version(request, slug, number).version, request.user)
    messages.warning(
        request, "These inputs are carried from last year. Bring each up to date, with its source."
    )
    return redirect(new)
