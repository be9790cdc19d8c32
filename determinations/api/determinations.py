"""Routes for determinations, their versions and their components."""

from collections.abc import Sequence

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations import editing
from determinations.api import shapes
from determinations.api.plumbing import PAGE, Endpoint, RevisionNeeded, paged
from determinations.api.schema import documented
from determinations.browsing.downloads import file_response
from determinations.browsing.requested import RequestedVersion, open_version
from determinations.browsing.search import FILTERS, search, visible_versions
from determinations.core.calculating.file import (
    ComponentFile,
    Details,
    DeterminationFile,
    validated,
)
from determinations.editing import discarding
from determinations.editing.annotations import ANNOTATIONS
from determinations.editing.typed_inputs import ReadInputs, TypedInputs, read_typed
from determinations.models import Version
from determinations.publishing.page_cache import cacheable
from determinations.runs import scheduling
from workings import Refusal

IF_MATCH = OpenApiParameter("If-Match", str, "header", description="The ETag that you last read.")


def answer(request: Request, version: Version, status: int = 200) -> Response:
    """The version as it now stands."""
    requested = open_version(request, version.determination.slug, version.number)
    headers = {"ETag": _tag(requested)} if requested.editable else {}
    if status == 201:
        headers["Location"] = version.url("api-version")
    return cacheable(Response(shapes.version_out(requested), status, headers=headers))


def _tag(requested: RequestedVersion) -> str:
    """The revision and, once there is something to approve, the digest of that."""
    version = requested.version
    if version.state == Version.State.IN_REVIEW:
        return f'"{version.revision}-{requested.content_digest}"'
    return f'"{version.revision}"'


def tag_parts(request: Request) -> tuple[int, str | None]:
    """The revision in If-Match, and the content digest if it has one."""
    if "If-Match" not in request.headers:
        raise RevisionNeeded
    revision, _, digest = request.headers["If-Match"].removeprefix("W/").strip('"').partition("-")
    return editing.read_revision(revision), digest or None


def if_match(request: Request) -> int:
    return tag_parts(request)[0]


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
            request, editing.create(validated(DeterminationFile, request.data), request.user), 201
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
        values = validated(Details, request.data).model_dump(exclude_unset=True)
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
        requested = open_version(request, slug, number)
        scheduling.calculate(requested.version, request.user.username)
        return answer(
            request,
            requested.version,
            202 if any(map(requested.graph.is_active, requested.graph.order)) else 200,
        )


class Cancel(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("cancel", {200: shapes.VersionOut})
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Stop the version's runs."""
        version = open_version(request, slug, number).version
        scheduling.cancel(version, request.user.username)
        return answer(request, version)


class ReadTyped(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("read_typed_inputs", {200: ReadInputs}, TypedInputs)
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Turn text, as a form takes it, into inputs and problems. Nothing is stored."""
        requested = open_version(request, slug, number)
        requested.version.refuse_if_published()
        return Response(read_typed(requested.graph, request.data).model_dump(mode="json"))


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
        requested = open_version(request, slug, number)
        requested.version.refuse_if_published()
        existing = requested.graph.components.get(key)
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
        given = validated(
            ComponentFile,
            {"key": key}
            | ({"kind": existing.kind, "title": existing.title} if existing else {})
            | body,
        )
        omitted = [name for name in ANNOTATIONS if existing and body.get(name) is None]
        saved = editing.save_component(
            requested.version, request.user, given, revision, omitted=omitted, graph=requested.graph
        )
        status = 200 if existing else 201
        return self._answer(open_version(request, slug, number), key, status, saved.notices)

    @documented("remove_component", {204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, slug: str, number: int, key: str) -> Response:
        """Remove a component that nothing links to."""
        requested = open_version(request, slug, number)
        requested.to_edit(key)
        editing.delete_component(requested.version, request.user, key, if_match(request))
        return Response(status=204)

    def _answer(
        self, requested: RequestedVersion, key: str, status: int, notices: Sequence[str] = ()
    ) -> Response:
        out = shapes.component_out(requested, requested.component(key))
        out.warnings = [*notices, *out.warnings]
        return Response(
            out.model_dump(mode="json"),
            status,
            headers={"ETag": f'"{out.revision}"'} if out.revision else {},
        )
