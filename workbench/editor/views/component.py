"""The page on which a component's inputs are entered."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.datastructures import MultiValueDict

from accounts.access import Rule, access
from determinations import editing
from determinations.core.calculating.checking import check_component
from determinations.core.calculating.file import ComponentFile
from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.paths import covered
from determinations.editing.annotations import ANNOTATIONS, CITE_AGAIN
from determinations.editing.marking import Mark, with_marks
from determinations.editing.merging import same_inputs
from determinations.errors import Conflict
from determinations.models import Component
from determinations.pages.forms.controls import Posted
from determinations.pages.views.opening import VersionPage, open_version
from determinations.runs import scheduling
from workbench.editor import drafts, layout
from workbench.editor.form import EditorForm
from workbench.editor.views.background import open_kind
from workbench.manual.pages import links_for
from workbench.models import Draft
from workbench.saving import NOW_MARKED, withheld_but_typed
from workings import Refusal

UNMERGED = (
    "Your entries are still here. Read the change log in another tab, then save again if yours "
    "should replace theirs."
)


@access(get=Rule.STAFF, post=Rule.STAFF)
def add(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    return _Editor(*open_kind(request, slug, number, kind), None).respond()


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    component = requested.to_edit(key)
    return _Editor(requested, component.definition, component).respond()


class _Editor:
    def __init__(self, requested: VersionPage, kind: Kind, component: Component | None) -> None:
        self.requested, self.request, self.version = requested, requested.request, requested.version
        self.form = EditorForm(requested.graph, kind, component)
        self.address = drafts.address(kind.name, component.key if component else "")

    def respond(self) -> HttpResponse:
        request = self.request
        if request.method != "POST":
            return self._open()
        if "discard-draft" in request.POST:
            drafts.discard(self.version, request.user, self.address)
            return redirect(request.path)
        self.form.bind(Posted(request.POST, request.FILES, request.user.username))
        if "more" in request.POST:
            return self._page()
        return self._save()

    def _open(self) -> HttpResponse:
        form, user, graph = self.form, self.request.user, self.requested.graph
        if draft := drafts.find(self.version, user, self.address):
            form.bind(Posted(drafts.posted(draft), MultiValueDict(), user.username))
            if not self._is_saved_already():
                return self._page(draft=draft)
            draft.delete()
            self.form = EditorForm(graph, form.kind, form.component)
        layout.fill_in_years(graph, self.form)
        return self._page()

    def _is_saved_already(self) -> bool:
        form, inputs = self.form, self.form.inputs()
        unread = form.faults()
        for _, cell in form.cells():
            cell.errors.clear()
        return bool(
            form.component
            and not (unread or form.marks())
            and form.title == form.component.title
            and same_inputs(form.kind.inputs, inputs, form.component.inputs)
        )

    def _save(self) -> HttpResponse:
        form, merged = self.form, list[str]()
        try:
            given = form.as_file()
            if form.is_behind and form.opened and not form.faults():
                merged = form.catch_up(given.inputs)
                if form.faults():
                    return self._page(409)
                given = form.as_file()
            if not form.faults():
                return self._saved(self._store(given), merged)
            check_component(given, self.requested.graph.links())
        except Refusal as refusal:
            form.refuse(refusal)
        except Conflict as conflict:
            form.errors.append(f"{conflict} {UNMERGED}")
            form.revision = form.component.revision if form.component else None
            return self._page(409)
        return self._page()

    @transaction.atomic
    def _store(self, given: ComponentFile) -> Component:
        """The inputs, with the marks that follow them, and then the marks that were set here."""
        form, user, graph = self.form, self.request.user, self.requested.graph
        marks, typed_over = form.marks(), form.typed_over()
        over_secrets = form.component and withheld_but_typed(
            self.version, form.component, given.inputs, typed_over
        )
        saved = editing.save_component(
            self.version,
            user,
            given,
            form.revision,
            omitted=ANNOTATIONS if form.component else (),
            typed_over=typed_over,
            graph=graph,
        )
        for path in over_secrets or ():
            mark = marks.get(path, Mark())
            if mark.confidential is None and not covered(path, set(saved.confidential)):
                marks[path] = mark.model_copy(update={"confidential": True})
                saved.notices = [*saved.notices, NOW_MARKED]
        if marks:
            notices, marked = saved.notices, with_marks(editing.as_file(saved), marks)
            saved = editing.save_component(self.version, user, marked, saved.revision, graph=graph)
            if not any(source.get("outdated") for source in saved.sources.values()):
                notices = [notice for notice in notices if notice != CITE_AGAIN]
            saved.notices = list(dict.fromkeys([*notices, *saved.notices]))
        drafts.discard(self.version, user, self.address)
        return saved

    def _saved(self, component: Component, merged: list[str]) -> HttpResponse:
        request = self.request
        messages.success(request, f"{component.title} is saved.")
        if merged:
            messages.warning(
                request,
                f"Someone changed {', '.join(merged)} while you were editing. Their changes are "
                "kept with yours.",
            )
        for warning in [*self.form.warnings, *component.notices]:
            messages.warning(request, warning)
        if "calculate" not in request.POST:
            return redirect(self.version)
        scheduling.calculate(self.version, request.user.username)
        return redirect(component)

    def _page(self, status: int = 200, draft: Draft | None = None) -> HttpResponse:
        form, version = self.form, self.version
        shown, folded = layout.arrange(form)
        place = [version.determination.slug, version.number, form.kind.name]
        routes = {"answer": "live-answer", "figures": "linkable-figures", "paste": "read-paste"}
        script = {
            "urls": {name: reverse(route, args=place) for name, route in routes.items()},
            "key": form.component.key if form.component else "",
            "shown": form.link_names.shown,
            "grids": layout.grids(self.requested.graph, form),
            "errors": {path: " ".join(cell.errors) for path, cell in form.cells() if cell.errors},
            "unsaved": bool(draft) or self.request.method == "POST",
        }
        return self.requested.render(
            "edit",
            status,
            form=form,
            faults=form.faults(),
            controls=shown,
            folded=folded,
            script=script,
            draft=draft,
            manual=links_for(form.kind),
            editing_key=script["key"],
        )
