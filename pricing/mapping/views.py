import json
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from accounts.access import Rule, access
from determinations import editing
from determinations.browsing.requested import RequestedVersion, find_version
from determinations.core.calculating.file import ComponentFile
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.links import Raw
from determinations.core.inputs.parsing import in_words
from determinations.editing.annotations import ANNOTATIONS
from determinations.errors import Conflict
from determinations.models import Component
from determinations.runs import scheduling
from determinations.storage import datasets
from marketdata.errors import ReadError
from marketdata.options import LABELS
from marketdata.price_lists.words import PARTS
from pricing.calculations.price_list.published import mapping_rows, typed_mapping
from pricing.calculations.terms import listed
from pricing.kinds import PRICE_LIST
from pricing.mapping.preview import Preview
from workings import Refusal


@access(get=Rule.STAFF, post=Rule.STAFF)
def read_price_list(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = RequestedVersion(request, find_version(request, slug, number))
    requested.version.refuse_if_published()
    key = request.GET.get("component")
    component = requested.to_edit(key) if key else None
    if component and component.kind != PRICE_LIST.name:
        raise Http404
    page = _Page(requested, component)
    try:
        return page.respond()
    except (ReadError, Refusal) as error:
        problems = error.problems if isinstance(error, Refusal) else []
        page.errors += [in_words(PRICE_LIST.inputs, each) for each in problems] or [str(error)]
        return page.render()
    except Conflict as conflict:
        page.errors.append(
            f"{conflict} Your choices are kept below. Use the prices again to go on."
        )
        page.revision = component.revision if component else None
        return page.render(409)


class _Page:
    def __init__(self, requested: RequestedVersion, component: Component | None) -> None:
        self.requested, self.request, self.component = requested, requested.request, component
        self.inputs: Raw = dict(component.inputs) if component else {}
        self.revision = component.revision if component else None
        self.year = str(self.request.POST.get("year", self.inputs.get("year") or "")).strip()
        self.preview: Preview | None = None
        self.errors: list[str] = []

    def respond(self) -> HttpResponse:
        posted = self.request.POST
        if "upload" in posted:
            return self._upload()
        saved = self.inputs["parts"] if isinstance(self.inputs.get("parts"), dict) else {}
        if not (dataset := self.request.GET.get("dataset") or saved.get("dataset")):
            return self.render()
        files = datasets.open_dataset(dataset)
        if self.request.method != "POST":
            options = saved.get("options", {}) if saved.get("dataset") == dataset else {}
            options = {name: value for name, value in options.items() if name != "columns"}
            self.preview = Preview(files, options, typed_mapping(self.inputs))
            return self.render()
        answers = QueryDict(posted.get("options", "")).dict()
        options = {name: value for name, value in answers.items() if name in LABELS}
        shown = Preview(files, options, mapping_rows(posted.get("mapping", "[]")))
        self.preview = shown.changed_by(posted)
        if self.component:
            self.revision = editing.read_revision(posted.get("revision", ""))
        return self._save(self.preview) if "use" in posted and self.preview.found else self.render()

    def _upload(self) -> HttpResponse:
        files = datasets.uploaded(self.request.FILES.getlist("files"))
        if not files:
            raise ReadError("Choose the price list's file.")
        dataset = datasets.store_files(DatasetFiles(files), self.request.user.username)
        query = {"component": self.component.key} if self.component else {}
        return redirect(f"{self.request.path}?{urlencode(query | {'dataset': dataset.pk})}")

    def _replaced(self) -> dict[str, str]:
        """The component's own tables of the parts that this list also has."""
        parts = self.preview.parts if self.preview else []
        return {
            name: label for name, label in PARTS.items() if label in parts and name in self.inputs
        }

    def _save(self, preview: Preview) -> HttpResponse:
        version, user = self.requested.version, self.request.user
        dropped = {*self._replaced(), "columns", "year"}
        inputs = {name: value for name, value in self.inputs.items() if name not in dropped}
        inputs["parts"] = {"dataset": preview.files.id} | (
            {"options": preview.options} if preview.options else {}
        )
        inputs |= {"columns": preview.mapping} if preview.mapping else {}
        inputs |= {"year": self.year} if self.year else {}
        key, title = (self.component.key, self.component.title) if self.component else self._new()
        given = ComponentFile(key=key, kind=PRICE_LIST.name, title=title, inputs=inputs)
        omitted = ANNOTATIONS if self.component else ()
        saved = editing.save_component(version, user, given, self.revision, omitted=omitted)
        messages.success(
            self.request, f"{saved.title} is saved, with {len(preview.charges):,} charges."
        )
        for notice in saved.notices:
            messages.warning(self.request, notice)
        scheduling.calculate(version, user.username)
        return redirect(saved)

    def _new(self) -> tuple[str, str]:
        taken = set(self.requested.graph.components)
        number = next(n for n in range(1, len(taken) + 2) if self._key(n) not in taken)
        return self._key(number), "Network price list" + (f" {number}" if number > 1 else "")

    @staticmethod
    def _key(number: int) -> str:
        return PRICE_LIST.name + (f"-{number}" if number > 1 else "")

    def render(self, status: int = 200) -> HttpResponse:
        version, preview = self.requested.version, self.preview
        context: dict[str, Any] = {
            "requested": self.requested,
            "version": version,
            "base": version.get_absolute_url(),
            "page": self,
            "preview": preview,
            "replaced": self._replaced() and listed([*self._replaced()]),
            "mapping": json.dumps(preview.mapping) if preview else "",
            "options": urlencode(preview.options) if preview else "",
        }
        return render(self.request, "pricing/price_list.html", context, status=status)
