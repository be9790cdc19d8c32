"""Uploading an edited workbook, seeing what it changes, and accepting that."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations.errors import Conflict, WrongState
from determinations.pages.views.opening import VersionPage
from determinations.runs import scheduling
from marketdata.errors import ReadError
from marketdata.files import File
from workbench.within import open_unpublished, render_within
from workbench.workbook.cells import MEGABYTE
from workbench.workbook.proposal import Proposal, accept
from workbench.workbook.returning import returned
from workings import Refusal

LARGEST_FILE = 50 * MEGABYTE


class UploadForm(forms.Form):
    workbook = forms.FileField(
        label="The edited workbook",
        help_text="You will see what it changes before anything is saved.",
        widget=forms.FileInput({"accept": ".xlsx"}),
    )

    def clean_workbook(self) -> File:
        upload = self.cleaned_data["workbook"]
        if upload.size > LARGEST_FILE:
            raise forms.ValidationError(f"The limit is {LARGEST_FILE // MEGABYTE} MB.")
        return File(upload.name, upload.read())


def _opened(request: HttpRequest, slug: str, number: int) -> VersionPage:
    requested = open_unpublished(request, slug, number)
    if requested.public:
        raise WrongState("A workbook cannot be uploaded to the public edition.")
    return requested


def _salt(requested: VersionPage) -> str:
    return f"workbook/{requested.version.pk}"


@access(get=Rule.STAFF, post=Rule.STAFF)
def upload(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = _opened(request, slug, number)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        try:
            sheets = returned(requested.edition, form.cleaned_data["workbook"])
        except ReadError as error:
            form.add_error("workbook", str(error))
        else:
            return _preview(
                requested, Proposal(requested.graph, sheets), form.cleaned_data["workbook"]
            )
    waiting = [c.title for c in requested.edition.components if c.status != "current"]
    return render_within(requested, "workbook/upload", form=form, waiting=waiting)


def _preview(requested: VersionPage, proposal: Proposal, file: File) -> HttpResponse:
    context: dict[str, Any] = {"name": file.name, "refused": proposal.refused, "form": UploadForm()}
    context["sheets"] = [
        (sheet, proposal.changes.get(sheet.key, []))
        for sheet in proposal.sheets
        if sheet.changed
        or sheet.standing != "read"
        or sheet.findings.left
        or sheet.findings.problems
    ]
    context["passed_over"] = any(sheet.standing != "read" for sheet in proposal.sheets)
    if proposal.taken and not proposal.refused:
        context["edits"] = signing.dumps(proposal.edits(), salt=_salt(requested), compress=True)
        try:
            context["effects"] = proposal.effects()
        except Refusal as refusal:
            context["failure"] = str(refusal)
    return render_within(requested, "workbook/changes", **context)


@access(post=Rule.STAFF)
def accept_edits(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = _opened(request, slug, number)
    version, again = requested.version, "Upload the workbook again."
    try:
        edits = signing.loads(request.POST.get("edits", ""), salt=_salt(requested))
        notices = accept(version, request.user, edits)
    except signing.BadSignature:
        messages.error(request, f"Those changes are not for this version. {again}")
    except (Conflict, Refusal) as error:
        messages.error(request, f"{error} {again}")
    else:
        titles = {key: requested.graph.components[key].title for key in notices}
        messages.success(
            request, f"The workbook's changes are saved in {', '.join(titles.values())}."
        )
        for key, title in titles.items():
            for notice in notices[key]:
                messages.warning(request, f"{title}: {notice}")
        scheduling.calculate(version, request.user.username)
        return redirect(version)
    return redirect(version.url("upload-workbook"))
