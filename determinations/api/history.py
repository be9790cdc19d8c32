"""Routes for what changed: against an earlier version, and in the change log."""

from datetime import datetime

from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel, Field
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api import shapes
from determinations.api.plumbing import PAGE, Endpoint, paged
from determinations.api.schema import documented
from determinations.browsing.comparing import set_against
from determinations.browsing.requested import open_version
from determinations.core.editions.attribution import Waterfall
from determinations.errors import WrongState
from determinations.models import Change
from determinations.publishing.page_cache import cacheable
from workings import Refusal
from workings.units import plain

NOTHING_EARLIER = {
    "previous": "This version has no earlier one to be compared with.",
    "last-year": "This version has no published determination of last year to be compared with.",
}
AGAINST = OpenApiParameter("against", str, "path", enum=list(NOTHING_EARLIER))
FIGURE = OpenApiParameter(
    "figure", str, description="The headline or price to explain, as KEY/NAME."
)


class Moved(BaseModel):
    label: str
    before: str = Field(description="As the page shows it.")
    after: str
    change: str = ""


class ComparedOut(BaseModel):
    title: str
    fate: str = Field(description="added, removed, or nothing.")
    inputs: list[Moved]
    figures: list[Moved]
    partial: bool = Field(description="Withheld values may also have changed.")


class Effect(BaseModel):
    label: str
    effect: str


class WaterfallOut(BaseModel):
    figure: str
    before: str
    after: str
    unit: str = Field(description="A value in % is a fraction.")
    steps: list[Effect] = Field(description="Each change made alone, then any interaction.")


class ComparisonOut(BaseModel):
    earlier: str = Field(description="The address of the version that this is set against.")
    components: list[ComparedOut]
    headlines: list[str] = Field(description="The figures that can be explained.")
    waterfall: WaterfallOut | None


class ChangeOut(BaseModel):
    who: str
    at: datetime
    action: str
    comment: str
    details: list[Moved]


class ChangeList(shapes.Listing):
    results: list[ChangeOut]


class Comparison(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("compare", {200: ComparisonOut}, parameters=[AGAINST, FIGURE])
    def get(self, request: Request, slug: str, number: int, against: str) -> Response:
        """What changed since the previous version or last year, and why a headline moved."""
        requested = open_version(request, slug, number)
        if against in NOTHING_EARLIER and against not in requested.version.earlier():
            raise NotFound(NOTHING_EARLIER[against])
        found = set_against(requested, against)
        if not found.ready:
            raise WrongState("Some results are missing or out of date. Calculate them first.")
        if request.GET.get("figure", found.chosen) != found.chosen:
            raise Refusal(f"This must be one of: {', '.join(found.headlines)}.", "figure")
        out = ComparisonOut(
            earlier=found.earlier.url("api-version"),
            components=[
                ComparedOut(
                    title=component.title,
                    fate=component.fate,
                    inputs=[Moved(**moved._asdict()) for moved in component.inputs],
                    figures=[Moved(**moved._asdict()) for moved in component.figures],
                    partial=component.partial,
                )
                for component in found.compared
            ],
            headlines=list(found.headlines),
            waterfall=_waterfall(found.chosen, found.waterfall) if found.waterfall else None,
        )
        return cacheable(Response(out.model_dump(mode="json")))


def _waterfall(figure: str, waterfall: Waterfall) -> WaterfallOut:
    return WaterfallOut(
        figure=figure,
        before=waterfall.before.value or "",
        after=waterfall.after.value or "",
        unit=waterfall.after.unit.symbol,
        steps=[Effect(label=label, effect=plain(size)) for label, size in waterfall.steps],
    )


class ChangeLog(Endpoint):
    rules = {"get": Rule.STAFF}

    @documented("list_changes", {200: ChangeList}, parameters=[PAGE])
    def get(self, request: Request, slug: str, number: int) -> Response:
        """Who changed what, from what to what, newest first."""
        changes = open_version(request, slug, number).version.changes.all()
        return paged(request, changes, _change)


def _change(change: Change) -> ChangeOut:
    details = [Moved(label=what, before=was, after=now) for what, was, now in change.details]
    return ChangeOut(
        who=change.who, at=change.at, action=change.action, comment=change.comment, details=details
    )
