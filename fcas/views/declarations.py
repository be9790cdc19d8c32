"""Staff pages for a declaration and its pricing periods."""

from django.contrib import messages
from django.db.models import Count, Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.access import Rule, access
from fcas import declarations, prices
from fcas.calculations.days import show_days
from fcas.contracts import raw_of
from fcas.forms import SpecForm
from fcas.inputs import DeclarationInputs, RepricingInputs, RescissionInputs
from fcas.models import Contract, Declaration, PricingPeriod
from fcas.paging import OTHER, page_of
from fcas.views.editing import form_page, posted
from fcas.views.history import price_table

# The list of declarations shows each one's first few. Its own page has them all.
CONTRACTS_PREVIEWED = 10


@access(get=Rule.STAFF)
def index(request: HttpRequest) -> HttpResponse:
    first_few = Prefetch("contracts", Contract.objects.all()[:CONTRACTS_PREVIEWED], "previewed")
    listed = Declaration.objects.annotate(count=Count("contracts")).prefetch_related(first_few)
    page = page_of(request, listed.order_by(*Declaration._meta.ordering))
    return render(request, "fcas/declarations.html", {"page": page})


@access(get=Rule.STAFF)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    declaration = get_object_or_404(Declaration.objects.prefetch_related(prices.periods()), pk=pk)
    periods = list(declaration.periods.all())[::-1]
    context = {
        "declaration": declaration,
        "latest": periods[0] if periods else None,
        "table": price_table(
            "Prices and parameters", "Pricing period", [*map(prices.price_of, periods)]
        ),
        "amended": list(prices.amendments(periods)),
        "page": page_of(request, declaration.contracts.all()),
        "events": page_of(request, declaration.events.filter(contract=None), OTHER),
    }
    return render(request, "fcas/declaration.html", context)


@access(get=Rule.STAFF, post=Rule.STAFF)
def new(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        SpecForm(DeclarationInputs, posted(request)),
        lambda raw: declarations.declare(raw, request.user),
        "The declaration is recorded. Next, price its first period.",
        heading="New declaration",
        lead="A declaration makes one seller offer the safety-net contract at a regulated price.",
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    initial = raw_of(declaration, DeclarationInputs) | {"revision": declaration.revision}
    form = SpecForm(DeclarationInputs, posted(request), initial)
    return form_page(
        request,
        form,
        lambda raw: declarations.edit(declaration, raw, request.user, form.revision),
        "The declaration is saved.",
        heading="Edit the declaration",
        declaration=declaration,
    )


@access(get=Rule.APPROVER, post=Rule.APPROVER)
def rescind(request: HttpRequest, pk: int) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    initial = raw_of(declaration, RescissionInputs) | {"revision": declaration.revision}
    form = SpecForm(RescissionInputs, posted(request), initial)
    return form_page(
        request,
        form,
        lambda raw: declarations.rescind(declaration, raw, request.user, form.revision),
        "The date is saved. Each contract shows when it now ends.",
        heading="Rescind the declaration",
        lead="Rescinding the declaration ends every contract under it.",
        declaration=declaration,
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def reprice(request: HttpRequest, pk: int) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    first, last = declarations.next_period(declaration)
    finals = prices.for_region(
        [p for p in prices.latest_prices() if p.is_final], declaration.region
    )
    # Only a price that was made for this very period is chosen to begin with.
    made = [price.reference for price in finals if price.version.effective_from == first]
    initial = {"first_day": first, "price": made[0] if len(made) == 1 else ""}
    form = SpecForm(RepricingInputs, posted(request), initial)
    form.fields["first_day"].widget = form.fields["first_day"].hidden_widget()
    form.offer_prices(
        finals, "Only a final version that is published can set a price.", "Choose a price"
    )
    return form_page(
        request,
        form,
        lambda raw: declarations.reprice(declaration, raw, request.user).declaration,
        f"The price is set for {show_days(first, last)}, for every contract.",
        "reprice",
        declaration=declaration,
        days=show_days(first, last),
        finals=finals,
    )


@access(post=Rule.STAFF)
def start_price(request: HttpRequest, pk: int) -> HttpResponse:
    version = declarations.start_next_price(get_object_or_404(Declaration, pk=pk), request.user)
    messages.success(
        request,
        "This has the latest price's standing data. Enter this half-year's energy and certificate "
        "prices and its 12-month shares, have it published, and then apply it to the period.",
    )
    return redirect(version)


@access(post=Rule.STAFF)
def correct(request: HttpRequest, pk: int) -> HttpResponse:
    period = get_object_or_404(PricingPeriod, pk=pk)
    declarations.correct(period, request.user)
    messages.success(request, f"The price for {period.days} is corrected.")
    return redirect(period.declaration)


@access(post=Rule.STAFF)
def unprice(request: HttpRequest, pk: int) -> HttpResponse:
    period = get_object_or_404(PricingPeriod, pk=pk)
    declarations.unprice(period, request.user)
    messages.success(request, f"There is now no price for {period.days}.")
    return redirect(period.declaration)
