"""Routes for lodging, reading, releasing and answering submissions."""

from datetime import datetime
from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from pydantic import BaseModel, Field
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from accounts.throttle import throttle
from determinations.api import shapes
from determinations.api.determinations import IF_MATCH, if_match
from determinations.api.plumbing import PAGE, Endpoint, paged
from determinations.api.schema import documented
from determinations.browsing.downloads import attachment_response
from determinations.browsing.requested import RequestedVersion, open_version
from determinations.core.calculating.file import Strict, Title, validated
from determinations.errors import WrongState
from determinations.models import Issue, Submission
from determinations.publishing import consultation, submissions
from determinations.publishing.lodging import SubmissionForm
from determinations.publishing.responses import Responses, approve
from workings import Problem, Refusal

LODGING = {
    "multipart/form-data": {
        "type": "object",
        "properties": {name: {"type": "string"} for name in ("stakeholder", "email", "text")}
        | {"upload": {"type": "string", "format": "binary"}, "confidential": {"type": "boolean"}},
        "required": ["stakeholder", "email"],
    }
}


class Topic(Strict):
    topic: Title = Field(max_length=100)
    response: str = Field("", max_length=50_000)


class Handling(Strict):
    released: bool | None = None
    set_aside: str | None = Field(
        None,
        max_length=200,
        pattern=r"^[^\x00-\x1f]*$",
        description="Why it is left out, as a duplicate is. Empty restores it.",
    )
    issues: list[Topic] | None = Field(None, max_length=100, description="Replaces them all.")


class Lodged(BaseModel):
    id: int


class SubmissionOut(Lodged):
    stakeholder: str
    text: str
    lodged_at: datetime
    attachment: str | None = Field(description="The address of the attached file.")
    released: bool
    confidential: bool
    responses: list[Topic] = Field(description="Those that are approved, and so public.")
    email: str | None = Field(None, description="For staff only, as are the rest.")
    issues: list[Topic] | None = None
    set_aside: str | None = None
    awaits_approval: bool | None = Field(
        None, description="Its responses have changed since the final, and are not yet approved."
    )
    revision: int | None = None


class SubmissionList(shapes.Listing):
    results: list[SubmissionOut]


def _out(requested: RequestedVersion, standing: Responses, submission: Submission) -> SubmissionOut:
    shared = ("id", "stakeholder", "text", "lodged_at", "released", "confidential")
    address = requested.version.url("api-attachment", submission.pk)
    out = SubmissionOut(
        attachment=address if submission.attachment else None,
        responses=[
            Topic.model_construct(topic=topic, response=text)
            for topic, text in standing.public(submission)
        ],
        **{name: getattr(submission, name) for name in shared},
    )
    if not requested.public:
        out.email, out.revision = submission.email, submission.revision
        out.set_aside = submission.set_aside
        out.awaits_approval = standing.await_approval(submission)
        out.issues = [
            Topic.model_construct(topic=issue.topic, response=issue.response)
            for issue in submission.issues.all()
        ]
    return out


def _find(requested: RequestedVersion, submission: int) -> Submission:
    visible = submissions.visible(requested.version, public=requested.public)
    return get_object_or_404(visible, pk=submission)


def _answer(requested: RequestedVersion, submission: int) -> Response:
    out = _out(requested, Responses(requested.version), _find(requested, submission))
    headers = {"ETag": f'"{out.revision}"'} if out.revision else {}
    return Response(out.model_dump(mode="json"), headers=headers)


class Submissions(Endpoint):
    rules = {"get": Rule.ANYONE, "post": Rule.ANYONE}
    parser_classes = [MultiPartParser]

    @documented("list_submissions", {200: SubmissionList}, parameters=[PAGE])
    def get(self, request: Request, slug: str, number: int) -> Response:
        """The submissions on a draft. Anonymous callers see only those that are released."""
        requested = open_version(request, slug, number)
        visible = submissions.visible(requested.version, public=requested.public)
        out = partial(_out, requested, Responses(requested.version))
        return paged(request, visible.prefetch_related("issues"), out)

    @documented("lodge_submission", {201: Lodged}, LODGING)
    def post(self, request: Request, slug: str, number: int) -> Response:
        """Lodge a submission while consultation is open, with text, a file or both."""
        version = open_version(request, slug, number).version
        if not consultation.is_open(version):
            raise WrongState(submissions.CLOSED)
        form = SubmissionForm(request.POST, request.FILES)
        # A misspelt "confidential" must not leave a submission open to release.
        unknown = sorted({*request.POST, *request.FILES} - set(form.fields))
        problems = [Problem(name, "There is no such entry.") for name in unknown]
        problems += [Problem(name, " ".join(texts)) for name, texts in form.errors.items()]
        if problems:
            raise Refusal(problems)
        throttle(request, "submission")
        lodged = submissions.lodge(version, form.save(commit=False), form.cleaned_data["upload"])
        return Response(Lodged(id=lodged.pk).model_dump(), 201)


class OneSubmission(Endpoint):
    rules = {"get": Rule.ANYONE, "patch": Rule.STAFF}

    @documented("read_submission", {200: SubmissionOut})
    def get(self, request: Request, slug: str, number: int, submission: int) -> Response:
        """One submission, with an ETag for changing it."""
        return _answer(open_version(request, slug, number), submission)

    @documented("handle_submission", {200: SubmissionOut}, Handling, [IF_MATCH])
    def patch(self, request: Request, slug: str, number: int, submission: int) -> Response:
        """Release a submission, or give the topics that it raises and the response to each."""
        lodged = _find(open_version(request, slug, number), submission)
        given = validated(Handling, request.data)
        if given.released and lodged.confidential:
            raise Refusal("A confidential submission is never released.", "released")
        aside = lodged.set_aside if given.set_aside is None else given.set_aside.strip()
        if given.released and aside:
            raise Refusal("A submission that is set aside is not released.", "released")
        with submissions.handling(lodged, request.user, if_match(request)) as current:
            current.set_aside = aside
            if given.released is not None:
                current.released = given.released
            if given.issues is not None:
                current.issues.all().delete()
                Issue.objects.bulk_create(
                    Issue(submission=current, **dict(t)) for t in given.issues
                )
        return self.get(request, slug, number, submission)


class Approve(Endpoint):
    rules = {"post": Rule.APPROVER}

    @documented("approve_responses", {200: SubmissionOut}, parameters=[IF_MATCH])
    def post(self, request: Request, slug: str, number: int, submission: int) -> Response:
        """Publish responses that someone else wrote or changed after the final."""
        requested = open_version(request, slug, number)
        approve(_find(requested, submission), request.user, if_match(request))
        return _answer(requested, submission)


class Attachment(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("download_attachment", {200: "application/octet-stream"})
    def get(self, request: Request, slug: str, number: int, submission: int) -> HttpResponse:
        """Download the file attached to a submission."""
        return attachment_response(_find(open_version(request, slug, number), submission))
