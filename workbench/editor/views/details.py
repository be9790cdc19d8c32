"""A version's title, dates and reasons. Only what someone has changed is saved."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect
from django.utils.text import Truncator

from accounts.access import Rule, access
from determinations import editing
from determinations.errors import Conflict, WrongState
from determinations.models import Version
from determinations.pages.forms.component import CLASH
from determinations.pages.forms.details import DetailsForm
from determinations.pages.views.opening import VersionPage, open_version
from workbench.editor import drafts
from workbench.editor.views.component import UNMERGED

SALT = "details form"
Texts = dict[str, str]


@access(get=Rule.STAFF, post=Rule.STAFF)
def details(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    version = requested.version
    version.refuse_if_published()
    if request.method != "POST":
        draft = drafts.find(version, request.user, drafts.DETAILS)
        return _page(
            requested, _form(version, drafts.posted(draft) if draft else None), draft=draft
        )
    if "discard-draft" in request.POST:
        drafts.discard(version, request.user, drafts.DETAILS)
        return redirect(request.path)
    with transaction.atomic():
        return _save(requested, version.locked())


@access(post=Rule.STAFF)
def keep_draft(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    version = open_version(request, slug, number).version
    version.refuse_if_published()
    changed = _typed(request.POST) != _opened(request.POST)
    if changed:
        drafts.keep(version, request.user, drafts.DETAILS, request.POST)
    else:
        drafts.discard(version, request.user, drafts.DETAILS)
    return JsonResponse({"changed": changed})


def _save(requested: VersionPage, version: Version) -> HttpResponse:
    request = requested.request
    data, clashes = _caught_up(request.POST, version)
    form = _form(version, data)
    if clashes:
        form.is_valid()
        for name, theirs in clashes.items():
            what = f"changed this to “{Truncator(theirs).chars(300)}”" if theirs else "cleared this"
            form.add_error(name, CLASH.format(what))
        return _page(requested, form, 409)
    if not form.is_valid():
        return _page(requested, form)
    values = {name: form.cleaned_data[name] for name in DetailsForm.Meta.fields}
    try:
        editing.save_details(version, request.user, values, form.cleaned_data["revision"])
    except WrongState as error:
        form.add_error(None, str(error))
        return _page(requested, form, 409)
    except Conflict as conflict:
        form.add_error(None, f"{conflict} {UNMERGED}")
        data["revision"] = version.revision
        return _page(requested, form, 409)
    drafts.discard(version, request.user, drafts.DETAILS)
    messages.success(request, "The details are saved.")
    return redirect(version)


def _caught_up(posted: QueryDict, version: Version) -> tuple[QueryDict, Texts]:
    """The form merged with what others have saved since, and their value at each clash."""
    data, was = posted.copy(), _opened(posted)
    if was is None:
        return data, {}
    mine, theirs = _typed(posted), _saved(version)
    for name, text in mine.items():
        data[name] = theirs[name] if text == was.get(name) else text
    data["revision"], data["opened"] = version.revision, _signed(version)
    both = (name for name in mine if was.get(name) not in (mine[name], theirs[name]))
    return data, {name: theirs[name] for name in both if mine[name] != theirs[name]}


def _text(value: Any) -> str:
    return str(value or "").replace("\r\n", "\n").strip()


def _saved(version: Version) -> Texts:
    return {name: _text(getattr(version, name)) for name in DetailsForm.Meta.fields}


def _typed(data: QueryDict) -> Texts:
    return {name: _text(data.get(name)) for name in DetailsForm.Meta.fields}


def _signed(version: Version) -> str:
    return signing.dumps(_saved(version), salt=SALT, compress=True)


def _opened(data: QueryDict) -> Texts | None:
    try:
        return signing.loads(data.get("opened", ""), salt=SALT)
    except signing.BadSignature:
        return None


def _form(version: Version, data: QueryDict | None) -> DetailsForm:
    initial = {"revision": version.revision, "opened": _signed(version)}
    return DetailsForm(data, instance=copy(version), initial=initial)


def _page(
    requested: VersionPage, form: DetailsForm, status: int = 200, **more: Any
) -> HttpResponse:
    return requested.render("details", status, form=form, **more)
