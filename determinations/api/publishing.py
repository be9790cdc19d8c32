"""Routes for review, publication, downloads and what-if."""

from typing import Any, Literal

from django.conf import settings
from django.http import Http404, HttpResponse
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import turns
from accounts.access import Rule
from accounts.throttle import throttle
from determinations import publishing
from determinations.api import shapes
from determinations.api.determinations import IF_MATCH, answer, if_match, tag_parts
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.browsing import what_if
from determinations.browsing.documents import DOCUMENTS
from determinations.browsing.downloads import document_response
from determinations.browsing.requested import open_version
from determinations.core.calculating.file import Strict, validated
from determinations.errors import Conflict
from determinations.publishing import LONGEST_COMMENT
from determinations.publishing.snapshots import published_edition


class Comment(Strict):
    comment: str = Field(pattern=r"\S", max_length=LONGEST_COMMENT)


class Settling(Strict):
    settled: list[str] = Field([], description="The names of doubts that you accept. It is logged.")


class NextStage(Strict):
    stage: Literal["draft", "final", "amended"] | None = None


class WhatIf(Strict):
    changes: dict[str, Any] = Field(description="New values by path, such as years/0/x.")


class Outputs(BaseModel):
    figures: dict[str, str]
    checks: dict[str, bool]


class WhatIfOut(BaseModel):
    unofficial: Literal[True]
    components: dict[str, Outputs]
    notes: list[str]


def _revision(request: Request) -> int | None:
    return if_match(request) if "If-Match" in request.headers else None


def _optional_body(request: Request) -> Any:
    return (request.data if "json" in request.content_type else None) or {}


class Submit(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("submit", {200: shapes.VersionOut}, Settling, [IF_MATCH])
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Send a version to review. Every result must be current, and every doubt settled."""
        version = open_version(request, slug, number).version
        settled = validated(Settling, _optional_body(request)).settled
        return answer(
            request, publishing.submit(version, request.user, _revision(request), settled)
        )


class Publish(Endpoint):
    rules = {"post": Rule.APPROVER}

    @documented("publish", {200: shapes.VersionOut}, parameters=[IF_MATCH])
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Publish a version that you neither edited nor submitted. Failed checks are findings."""
        version = open_version(request, slug, number).version
        version.refuse_if_published()
        stated = "If-Match" in request.headers or settings.REQUIRE_IF_MATCH
        revision, approved = tag_parts(request) if stated else (None, None)
        if settings.REQUIRE_IF_MATCH and approved is None and version.state == "in_review":
            raise Conflict
        return answer(request, publishing.publish(version, request.user, revision, approved))


class SendBack(Endpoint):
    rules = {"post": Rule.APPROVER}

    @documented("send_back", {200: shapes.VersionOut}, Comment)
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Return a version in review to editing, with a comment."""
        version = open_version(request, slug, number).version
        return answer(
            request,
            publishing.send_back(version, request.user, validated(Comment, request.data).comment),
        )


class StartNext(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("start_next", {201: shapes.VersionOut}, NextStage)
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Start the final from a published draft, or amend a published final."""
        version = open_version(request, slug, number).version
        stage = validated(NextStage, _optional_body(request)).stage or next(
            iter(publishing.next_stages(version)), ""
        )
        return answer(request, publishing.start_next(version, request.user, stage), 201)


class RollForward(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("roll_forward", {201: shapes.VersionOut})
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Start next year's determination from the latest published version, once."""
        version = open_version(request, slug, number).version
        return answer(request, publishing.roll_forward(version, request.user), 201)


class TryOut(Endpoint):
    rules = {"post": Rule.ANYONE}

    @documented("what_if", {200: WhatIfOut}, WhatIf)
    def post(self, request: Request, slug: str, number: int, key: str) -> Response:
        """Recalculate a published component with other public inputs. Nothing is stored."""
        throttle(request, "what-if")
        turns.wait_for(request, "calculations")
        version = open_version(request, slug, number).version
        edition = published_edition(version) if version.is_published else None
        if edition is None or (component := edition.component(key)) is None:
            raise Http404
        changes = validated(WhatIf, request.data).changes
        moved = what_if.try_out(edition, component, changes, request)
        outputs = {key: record.outputs() for key, record in moved.items()}
        return Response(
            {"unofficial": True, "components": outputs, "notes": what_if.held_still(edition, moved)}
        )


def download(name: str) -> Any:
    class Download(Endpoint):
        """Download the file: the full edition with a token, and the public one without."""

        rules = {"get": Rule.ANYONE}

        @documented(f"download_{name}", {200: DOCUMENTS[name].media_type, 304: None})
        def get(self, request: Request, slug: str, number: int) -> HttpResponse:
            return document_response(open_version(request, slug, number), name)

    return Download.as_view()
