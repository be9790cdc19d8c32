"""Routes for determinations, their versions and their components."""

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations import discarding, editing
from determinations.api import shapes
from determinations.api.plumbing import PAGE, Endpoint, RevisionNeeded, paged
from determinations.api.schema import documented
from determinations.core.file import ComponentFile, Details, DeterminationFile, shaped
from determinations.marks import MARKS, carry_marks
from determinations.models import Component, Version
from determinations.page_cache import cacheable
from determinations.runs import scheduling
from determinations.search import FILTERS, search, visible_versions
from determinations.views.downloads import file_response
from determinations.views.opening import Opened, open_version
from workings import Refusal

IF_MATCH = OpenApiParameter("If-Match", str, "header", description="The ETag that you last read.")


def answer(request: Request, version: Version, status: int = 200) -> Response:
    """The version as it now stands."""
    opened = open_version(request, version.determination.slug, version.number)
    headers = {"ETag": f'"{opened.version.revision}"'} if opened.editable else {}
    if status == 201:
        headers["Location"] = version.url("api-version")
    return cacheable(Response(shapes.version_out(opened), status, headers=headers))


def if_match(request: Request) -> int:
    if "If-Match" not in request.headers:
        raise RevisionNeeded
    tag = request.headers["If-Match"].removeprefix("W/").strip('"')
    return editing.read_revision(tag)


def _keep_marks(existing: Component, given: ComponentFile, sent: set[str]) -> None:
    """Marks that are left out, or sent back as they were read, follow their rows."""
    before, stated = editing.as_file(existing), given.confidential or []
    unchanged = {
        name for name in MARKS if name not in sent or getattr(given, name) == getattr(before, name)
    }
    carry_marks(existing, given, unchanged)
    if "confidential" in unchanged:
        # A path that was sent back may also have been meant for the row that now stands there.
        given.confidential = list(dict.fromkeys([*given.confidential_paths, *stated]))


class Determinations(Endpoint):
    rules = {"get": Rule.ANYONE, "post": Rule.STAFF}

    @documented(
        "list_determinations",
        {200: shapes.VersionList},
        parameters=[
            PAGE,
            *(OpenApiParameter(n, str) for n in ("q", *FILTERS)),
        ],
    )
    def get(self, request: Request) -> Response:
        """Search versions, newest first. Anonymous callers see only those that are published."""
        found = search(visible_versions(request.user), request.GET)
        return paged(request, found, lambda v: shapes.VersionSummary(**shapes.summary(v)))

    @documented("create_determination", {201: shapes.VersionOut}, DeterminationFile)
    def post(self, request: Request) -> Response:
        """Make version 1 from a determination file. Name files as {"dataset": ID}."""
        return answer(
            request, editing.create(shaped(DeterminationFile, request.data), request.user), 201
        )


class OneVersion(Endpoint):
    rules = {"get": Rule.ANYONE, "patch": Rule.STAFF, "delete": Rule.STAFF}

    @documented("read_version", {200: shapes.VersionOut})
    def get(self, request: Request, slug: str, number: int) -> Response:
        """A version's state, inputs, figures and checks. Poll this while it calculates."""
        return answer(request, open_version(request, slug, number).version)

    @documented("change_details", {200: shapes.VersionOut}, Details, [IF_MATCH])
    def patch(self, request: Request, slug: str, number: int) -> Response:
        """Change a version's title, stage, dates, reasons or findings."""
        version = open_version(request, slug, number).version
        version.refuse_if_published()
        values = shaped(Details, request.data).model_dump(exclude_unset=True)
        editing.save_details(version, request.user, values, if_match(request))
        return answer(request, version)

    @documented("discard_version", {204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, slug: str, number: int) -> Response:
        """Discard an unpublished version that you have worked on, with its change log."""
        version = open_version(request, slug, number).version
        version.refuse_if_published()
        discarding.discard(version, request.user, if_match(request))
        return Response(status=204)


class Export(Endpoint):
    rules = {"get": Rule.STAFF}

    @documented("export", {200: DeterminationFile})
    def get(self, request: Request, slug: str, number: int) -> HttpResponse:
        """The version as a determination file, confidential inputs included."""
        return file_response(open_version(request, slug, number))


class Calculate(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("calculate", {200: shapes.VersionOut, 202: shapes.VersionOut})
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Calculate whatever is not current. 202 means that a simulation is still under way."""
        opened = open_version(request, slug, number)
        scheduling.calculate(opened.version, request.user.username)
        return answer(
            request,
            opened.version,
            202 if any(map(opened.graph.is_active, opened.graph.order)) else 200,
        )


class Cancel(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("cancel", {200: shapes.VersionOut})
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Stop the version's runs."""
        version = open_version(request, slug, number).version
        scheduling.cancel(version, request.user.username)
        return answer(request, version)


class OneComponent(Endpoint):
    rules = {"get": Rule.ANYONE, "put": Rule.STAFF, "delete": Rule.STAFF}

    @documented("read_component", {200: shapes.ComponentOut})
    def get(self, request: Request, slug: str, number: int, key: str) -> Response:
        """One component, with an ETag for changing it."""
        return self._answer(open_version(request, slug, number), key, 200)

    @documented(
        "save_component",
        {200: shapes.ComponentOut, 201: shapes.ComponentOut},
        ComponentFile,
        [IF_MATCH],
    )
    def put(self, request: Request, slug: str, number: int, key: str) -> Response:
        """Add a component, or with If-Match replace one. Marks and sources left out are kept."""
        opened = open_version(request, slug, number)
        opened.version.refuse_if_published()
        existing = opened.graph.components.get(key)
        # With If-Match, a component that someone has removed must not come back without its marks.
        revision = if_match(request) if existing or "If-Match" in request.headers else None
        body = request.data
        if not isinstance(body, dict) or body.get("key", key) != key:
            raise Refusal("Send one component, whose key is the one in the address.")
        # What a GET gave can be sent straight back.
        body = {
            n: v
            for n, v in body.items()
            if n in ComponentFile.model_fields or n not in shapes.ComponentOut.model_fields
        }
        given = shaped(
            ComponentFile,
            {"key": key}
            | ({"kind": existing.kind, "title": existing.title} if existing else {})
            | body,
        )
        if existing:
            existing.definition.parse(given.inputs, opened.graph.links())
            _keep_marks(existing, given, {n for n, v in body.items() if v is not None})
        editing.save_component(opened.version, request.user, given, revision)
        return self._answer(open_version(request, slug, number), key, 200 if existing else 201)

    @documented("remove_component", {204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, slug: str, number: int, key: str) -> Response:
        """Remove a component that nothing links to."""
        opened = open_version(request, slug, number)
        opened.to_edit(key)
        editing.delete_component(opened.version, request.user, key, if_match(request))
        return Response(status=204)

    def _answer(self, opened: Opened, key: str, status: int) -> Response:
        out = shapes.component_out(opened, opened.component(key))
        return Response(
            out.model_dump(mode="json"),
            status,
            headers={"ETag": f'"{out.revision}"'} if out.revision else {},
        )
