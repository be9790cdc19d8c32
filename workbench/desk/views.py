"""Reading, starting and answering comments."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.access import Rule, access
from determinations.editing import read_revision
from determinations.pages.views.opening import VersionPage, open_version
from workbench.desk import threads
from workbench.places import Places
from workbench.within import render_within
from workings import Refusal

# Past this, the list offers rows and not cells, and then only whole inputs.
MOST_CHOICES = 1500


@access(get=Rule.STAFF, post=Rule.STAFF)
def comments(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    if request.method != "POST":
        return _page(requested)
    key, _, token = request.POST.get("about", "").replace("\0", "").partition("/")
    text = request.POST.get("text", "")
    try:
        thread = threads.start(requested.version, request.user, text, key, token)
    except Refusal as refusal:
        return _page(requested, error=str(refusal), text=text)
    messages.success(request, "Your comment is added.")
    return redirect(f"{request.get_full_path()}#thread-{thread.pk}")


@access(post=Rule.STAFF)
def answer(request: HttpRequest, slug: str, number: int, thread: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    version, user = requested.version, request.user
    found = get_object_or_404(threads.threads_of(version), pk=thread)
    text, seen = request.POST.get("text", ""), read_revision(request.POST.get("seen", ""))
    action = request.POST.get("action", "reply")
    try:
        if action == "reply" or text.strip():
            threads.reply(version, found, user, text)
            text, seen = "", seen + 1
        if action == "resolve":
            threads.resolve(found, user, seen)
        elif action == "reopen":
            threads.reopen(found)
    except Refusal as refusal:
        return _page(requested, refused=found.pk, refusal=str(refusal), unsent=text)
    done = {"resolve": "That is resolved.", "reopen": "That is open again."}
    messages.success(request, done.get(action, "Your reply is added."))
    back = request.POST.get("back", "")
    safe = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if safe else version.url("comments"))


def _page(requested: VersionPage, **context: Any) -> HttpResponse:
    request, version = requested.request, requested.version
    components = requested.graph.components
    chosen = components.get(request.GET.get("component", ""))
    choices = {"": "The whole version"} | {key: c.title for key, c in components.items()}
    about, shown = "", threads.threads_of(version)
    if chosen:
        places, path = Places(chosen), request.GET.get("input", "")
        choices = {chosen.key: f"The whole of {chosen.title}"} | _choices(places, path)
        about = f"{chosen.key}/{places.token(path)}" if places.has(path) else chosen.key
        shown = shown.filter(key=chosen.key)
    resolved = shown.exclude(resolved_at=None).order_by("-resolved_at")
    page = Paginator(resolved, 25).get_page(request.GET.get("page"))
    return render_within(
        requested,
        "desk/comments",
        open=threads.locate(version, shown.filter(resolved_at=None)),
        resolved=threads.locate(version, page.object_list),
        page=page,
        components=components.values(),
        chosen=chosen,
        choices=choices,
        about=request.POST.get("about", about),
        **context,
    )


def _choices(places: Places, wanted: str) -> dict[str, str]:
    paths = list(places.paths())
    for depth in (2, 1):
        if len(paths) > MOST_CHOICES:
            paths = [path for path in paths if path.count("/") < depth]
    paths += [wanted] if places.has(wanted) else []
    return {f"{places.component.key}/{places.token(path)}": places.label(path) for path in paths}
