"""Review, publication, and starting the version that follows."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import consultation, publishing
from determinations.core.comparison import compare
from determinations.core.public import public_edition
from determinations.editions import published_edition
from determinations.views.components import posted_revision
from determinations.views.opening import Opened, open_version

LONGEST_COMMENT = 10_000


@access(get=Rule.STAFF)
def review(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    return redirect(opened.version) if opened.version.is_published else _review_page(opened)


def _review_page(opened: Opened, error: str = "") -> HttpResponse:
    version, full = opened.version, opened.edition
    released, withheld = [], 0
    for component, public in zip(full.components, public_edition(full).components, strict=True):
        if component.record and public.record:
            names = component.record.figures | component.record.checks
            released += [
                (component.title, component.record.nodes[names[n]])
                for n in component.released
                if n in names
            ]
            withheld += sum(
                n not in public.record.nodes or public.record.nodes[n].withheld
                for n in names.values()
            )
    earlier = next(iter(version.earlier().values()), None)
    return opened.render(
        "review",
        error=error,
        calculated=all(component.status == "current" for component in full.components),
        blockers=publishing.blockers(opened.graph),
        barred=publishing.barred(version, opened.request.user),
        released=released,
        withheld=withheld,
        earlier=earlier,
        compared=earlier and compare(published_edition(earlier, public=False), full),
        unreleased=consultation.earlier_submissions(version)
        .filter(released=False, confidential=False)
        .count(),
        recent=version.changes.defer("details")[:8],
    )


@access(post=Rule.STAFF)
def submit(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    version = open_version(request, slug, number).version
    publishing.submit(version, request.user, posted_revision(request))
    messages.success(
        request, "This is now in review. An approver who has not worked on it can publish it."
    )
    return redirect(version)


@access(post=Rule.APPROVER)
def publish(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    if opened.edition.failed_checks() and "findings" not in request.POST:
        return _review_page(
            opened, "Confirm that the failed checks are to be published as findings."
        )
    publishing.publish(opened.version, request.user, posted_revision(request))
    messages.success(request, "This is published, and can no longer change.")
    return redirect(opened.version)


@access(post=Rule.APPROVER)
def send_back(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    comment = request.POST.get("comment", "").replace("\0", "").strip()
    if not 0 < len(comment) <= LONGEST_COMMENT:
        return _review_page(
            opened, f"Say what needs to change, in up to {LONGEST_COMMENT:,} characters."
        )
    publishing.send_back(opened.version, request.user, comment)
    messages.success(request, "This is sent back with your comments.")
    return redirect(opened.version)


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
