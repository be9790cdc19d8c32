"""What the editor's scripts ask for while someone types."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.utils.datastructures import MultiValueDict

from accounts.access import Rule, access
from determinations.core.calculating.kinds import KINDS, Kind
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.specs import Number
from determinations.core.inputs.table_spec import tables_of
from determinations.pages.forms.blocks import read_block
from determinations.pages.forms.controls import Posted
from determinations.pages.views.opening import VersionPage, open_version
from formulas.calculations.specs import AnyNumber
from marketdata.errors import Question, ReadError
from marketdata.options import LABELS
from workbench.editor import drafts
from workbench.editor.figures import linkable
from workbench.editor.form import EditorForm
from workbench.editor.live import live_answer


def open_kind(request: HttpRequest, slug: str, number: int, kind: str) -> tuple[VersionPage, Kind]:
    """An unpublished version, and the kind of component that its address names."""
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    if kind not in KINDS:
        raise Http404
    return requested, KINDS[kind]


@access(post=Rule.STAFF)
def answer(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    """Takes the whole form. With `typed`, it is also kept as its sender's draft."""
    requested, definition = open_kind(request, slug, number, kind)
    key, version, user = request.GET.get("key", ""), requested.version, request.user
    component = requested.to_edit(key) if key else None
    if component and component.kind != kind:
        raise Http404
    form = EditorForm(requested.graph, definition, component)
    form.bind(Posted(drafts.without_files(request.POST), MultiValueDict(), user.username))
    raw = form.inputs()
    changed = form.is_changed(raw)
    if "typed" in request.GET and changed:
        drafts.keep(version, user, drafts.address(kind, key), request.POST)
    elif "typed" in request.GET:
        drafts.discard(version, user, drafts.address(kind, key))
    return JsonResponse(live_answer(requested.graph, form, raw) | {"changed": changed})


@access(get=Rule.STAFF)
def figures(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    """The figures that the number at `path` can link to. `row` has the text of its row's cells."""
    requested, definition = open_kind(request, slug, number, kind)
    spec = spec_at(definition.inputs, request.GET.get("path", ""))
    if not isinstance(spec, Number):
        raise Http404
    unit = spec.unit_in(QueryDict(request.GET.get("row", "")).dict())
    any_unit = not unit and isinstance(spec, AnyNumber)
    key, search = request.GET.get("key", ""), request.GET.get("search", "")
    return JsonResponse(linkable(requested.graph, key, None if any_unit else unit, search))


@access(post=Rule.STAFF)
def paste(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    """A block that has headings, as rows of text. Or the reader's question, or its refusal."""
    _, definition = open_kind(request, slug, number, kind)
    spec = tables_of(definition.inputs).get(request.POST.get("table", ""))
    if spec is None:
        raise Http404
    answers = {option: request.POST[option] for option in LABELS if option in request.POST}
    try:
        rows, remarks = read_block(spec, request.POST.get("block", ""), answers)
    except Question as question:
        asked = {"message": question.message, "option": question.option}
        return JsonResponse({"question": asked | {"choices": dict(question.choices)}})
    except ReadError as error:
        return JsonResponse({"refusal": str(error)})
    return JsonResponse({"rows": rows, "remarks": remarks})
