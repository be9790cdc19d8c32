"""Routes for prices: a version's, those in force on a day, a price's history, and search."""

from collections.abc import Iterable
from datetime import date

from django.http import Http404, QueryDict
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel, Field
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import turns
from accounts.access import Rule
from determinations.api import shapes
from determinations.api.plumbing import PAGE, PAGE_SIZE, Endpoint, paged
from determinations.api.schema import documented
from determinations.browsing import full_text, price_history
from determinations.browsing.requested import open_version
from determinations.browsing.search import given, search, visible_versions
from determinations.core.editions.decision import Decided, Period, period_of
from determinations.core.editions.located import Located
from determinations.core.inputs.links import nearest
from determinations.models import Version
from determinations.publishing.catalogue import Hit
from determinations.publishing.page_cache import cacheable
from marketdata.spelling import quoted
from workings import Refusal
from workings.record import CONFIDENTIAL

NAMING = "A price's id, as KEY/NAME."
ON = OpenApiParameter("on", date, description="A day, such as 2025-07-01. Today if left out.")


class PriceOut(BaseModel):
    id: str = Field(description="KEY/NAME, the same from year to year.")
    title: str
    role: str = Field(description="price, bill, part (of another price) or result.")
    tariff: str
    value: str = Field(description="“Confidential” if withheld. A value in % is a fraction.")
    unit: str
    basis: str = Field(description="Such as “excluding GST”.")
    with_gst: str | None
    previous: str | None = Field(description="Last year's.")
    year: str
    first_day: date | None
    last_day: date | None
    standing: str
    version: str = Field(description="The address of the version that decides it.")


class PriceList(shapes.Listing):
    results: list[PriceOut]


class HitOut(BaseModel):
    sort: str = Field(
        description="determination, price, component, reasons, findings or consultation."
    )
    target: str = Field(description="A price's id, or a component's key.")
    title: str
    text: str
    value: str | None = Field(description="A price, as the page shows it.")
    standing: str = Field(description="Draft, Final, Amended final or Withdrawn.")
    version: str


class HitList(shapes.Listing):
    results: list[HitOut]


def _out(version: Version, each: Decided, period: Period | None) -> PriceOut:
    def value(at: Located | None) -> str | None:
        return (at.node.value or CONFIDENTIAL) if at else None

    return PriceOut(
        id=each.id,
        title=each.title,
        role=each.role,
        tariff=each.price.tariff,
        value=each.at.node.value or CONFIDENTIAL,
        unit=each.at.shown.unit.symbol,
        basis=each.basis,
        with_gst=value(each.with_gst),
        previous=value(each.before),
        year=each.year,
        first_day=period.first if period else None,
        last_day=period.last if period else None,
        standing=version.standing,
        version=version.url("api-version"),
    )


def _latest(request: Request, slug: str) -> Version:
    version = Version.objects.filter(determination__slug=slug, state=Version.State.PUBLISHED).last()
    if version is None:
        raise Http404
    # Every year's edition is read.
    turns.wait_for(request, "calculations")
    return version


def _unknown(name: str, known: Iterable[str]) -> Refusal:
    return Refusal(f"There is no price {quoted(name)}.{nearest(name[:200], list(known))}", "price")


class Prices(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("list_prices", {200: PriceList}, parameters=[PAGE])
    def get(self, request: Request, slug: str, number: int) -> Response:
        """The prices and typical bills that a version decides, or would if it were final."""
        requested = open_version(request, slug, number)

        def out(each: Decided) -> PriceOut:
            return _out(requested.version, each, period_of(requested.edition, each.year))

        return cacheable(paged(request, requested.decided, out))


class InForce(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented(
        "list_prices_in_force",
        {200: PriceList},
        parameters=[ON, OpenApiParameter("price", str, description=NAMING), PAGE],
    )
    def get(self, request: Request, slug: str) -> Response:
        """The prices in force on a day, from any year of this determination. Never a draft's."""
        try:
            day = date.fromisoformat(request.GET.get("on") or str(timezone.localdate()))
        except ValueError:
            raise Refusal("Give a day such as 2025-07-01.", "on") from None
        found = price_history.in_force(_latest(request, slug), day)
        if found is None:
            raise NotFound(f"No final of this determination, in any year, is in force on {day}.")
        listed = {name: each for name, each in found.prices.items() if _applies(each, day)}
        if name := request.GET.get("price"):
            if name not in listed:
                raise _unknown(name, listed)
            listed = {name: listed[name]}
        rows = list(listed.values())
        return cacheable(paged(request, rows, lambda e: _out(found.version, e, found.in_force)))


def _applies(each: Decided, day: date) -> bool:
    """A component may be for another year than its version."""
    first, last = period_of(each.at.edition, each.year)
    return (first or date.min) <= day <= (last or date.max)


class History(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented(
        "list_price_history",
        {200: PriceList},
        parameters=[OpenApiParameter("price", str, required=True, description=NAMING), PAGE],
    )
    def get(self, request: Request, slug: str) -> Response:
        """A price in every year, oldest first. The days are null where it was never in force."""
        name, line = request.GET.get("price", ""), price_history.line_of(_latest(request, slug))
        if not (found := [each for each in line if name in each.prices]):
            raise _unknown(name, line[-1].prices)
        return cacheable(
            paged(request, found, lambda of: _out(of.version, of.prices[name], of.in_force))
        )


class Search(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("search", {200: HitList}, parameters=[OpenApiParameter("q", str), PAGE])
    def get(self, request: Request) -> Response:
        """Prices, components and reasons in each determination's latest publication, best first."""
        found = full_text.find(given(request.GET, "q"), each=PAGE_SIZE)
        versions = search(visible_versions(request.user), QueryDict()).filter(superseded=False)
        current = versions.in_bulk(list(found))
        hits = [(current[pk], hit) for pk in found if pk in current for hit in found[pk].hits]
        return paged(request, hits, lambda pair: _hit(*pair))


def _hit(version: Version, hit: Hit) -> HitOut:
    return HitOut(
        **hit.model_dump(exclude={"figure"}),
        value=hit.figure.value if hit.figure else None,
        standing=version.standing,
        version=version.url("api-version"),
    )
