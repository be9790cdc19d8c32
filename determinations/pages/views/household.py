"""A household's own bill, on last year's prices and this year's. Nothing is stored."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial, reduce
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt

from accounts import turns
from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations.core.editions.decision import decision
from determinations.core.editions.household import Offer, offers, year_before
from determinations.pages.forms.household import MeterForm, UseForm
from determinations.pages.views.opening import open_version
from determinations.publishing.snapshots import last_years_edition, published_edition
from marketdata.billing import Bill, Tariff, bill_meter, bill_use
from marketdata.billing.tariff import GENERAL
from marketdata.errors import ReadError
from workings.units import DOLLARS, Unit


# It changes nothing, so there is nothing to forge, and a reader needs no cookie.
@csrf_exempt
@access(get=Rule.ANYONE, post=Rule.ANYONE)
def bill(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    if request.method == "POST":
        if request.content_type == "multipart/form-data":
            throttle(request, "meter-file")
        turns.wait_for(request, "calculations")
    requested = open_version(request, slug, number)
    if not requested.version.is_published:
        raise Http404
    edition, before = published_edition(requested.version), last_years_edition(requested.version)
    offered = offers(edition, decision(edition, before))
    main = {name: offer for name, offer in offered.items() if GENERAL in offer.tariff.circuits}
    if not main:
        raise Http404
    chosen = main.get(request.GET.get("tariff", "")) or next(iter(main.values()))
    extras = [offer for offer in offered.values() if offer.id not in main]
    added = [offer for offer in extras if offer.id in request.GET.getlist("with")]
    context: dict[str, Any] = {"main": main.values(), "chosen": chosen}
    context |= {"extras": extras, "added": [offer.id for offer in added]}
    try:
        tariff = _joined([chosen, *added])
    except ReadError as error:
        return requested.page("bill", clash=str(error), **context)
    posted = request.POST.get("from") if request.method == "POST" else None
    typed = UseForm(tariff, request.POST if posted == "use" else None)
    metered = MeterForm(tariff, *([request.POST, request.FILES] if posted == "meter" else []))
    context |= {"typed": typed, "metered": metered if chosen.timed else None}
    if request.method != "POST":
        return requested.page("bill", **context)
    earlier = offers(before, decision(before)) if before else {}
    tariffs = tariff, year_before(tariff, _as_published(earlier, [chosen, *added]))
    if typed.is_valid():
        context |= _outcome(partial(bill_use, use=typed.use), *tariffs)
    elif chosen.timed and metered.is_valid():
        try:
            readings = metered.readings()
            context |= _outcome(partial(bill_meter, readings=readings), *tariffs)
            context["span"] = readings.span
        except ReadError as error:
            metered.add_error("file", str(error))
    response = requested.render("bill", **context)
    add_never_cache_headers(response)
    return response


def _joined(parts: list[Offer]) -> Tariff:
    return reduce(Tariff.plus, (offer.tariff for offer in parts))


def _as_published(earlier: dict[str, Offer], parts: list[Offer]) -> Tariff | None:
    try:
        alike = [earlier[offer.id] for offer in parts]
        return _joined(alike) if alike[0].timed == parts[0].timed else None
    except (KeyError, ReadError):
        return None


def _outcome(billed: Callable[[Tariff], Bill], now: Tariff, was: Tariff | None) -> dict[str, Any]:
    bills = [billed(tariff) for tariff in (was, now) if tariff]
    lines = [{line.charge.name: line for line in each.lines} for each in bills]
    rows = []
    for name, line in (lines[-1] | lines[0] | lines[-1]).items():
        price = (
            Unit(line.charge.unit, 0).fitted(round(line.charge.price, 4)).show(line.charge.price)
        )
        quantity = Unit(line.measured_in, 0 if line.quantity == int(line.quantity) else 1)
        amounts = [DOLLARS.show(side[name].amount) if name in side else "" for side in lines]
        rate = f" at {price}" if name in lines[-1] else ""
        rows.append((name, quantity.show(line.quantity) + rate, amounts))
    # The change is that of the two totals as they are shown.
    first, last = (
        Decimal(DOLLARS.number(b.total).replace(",", "").replace("−", "-"))
        for b in (bills[0], bills[-1])
    )
    return {
        "rows": rows,
        "gst": [DOLLARS.show(each.gst) for each in bills],
        "totals": [DOLLARS.show(each.total) for each in bills],
        "days": bills[-1].days,
        "compared": was is not None,
        "difference": last - first,
        "change": DOLLARS.show(abs(last - first)),
        "rise": Unit("%", 1).show(abs(last / first - 1)) if first > 0 and last > 0 else "",
    }
