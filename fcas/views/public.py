"""The pages that need no account. They read public editions, and no contract."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.views.decorators.cache import never_cache

from accounts.access import Rule, access
from fcas import prices, quotes
from fcas.calculations.rules import shown
from fcas.forms import SpecForm
from fcas.inputs import QuoteInputs
from fcas.paging import OTHER, page_of
from fcas.views.history import figure, price_chart, price_table
from workings.units import MW, WHOLE_DOLLARS


@access(get=Rule.ANYONE)
def history(request: HttpRequest) -> HttpResponse:
    page = page_of(request, prices.priced_declarations())
    priced = {declaration: prices.prices_under(declaration) for declaration in page}
    sections = [
        {
            "declaration": declaration,
            "table": price_table("Prices and parameters", "Pricing period", listed),
            "chart": price_chart(declaration, listed),
        }
        for declaration, listed in priced.items()
    ]
    other_page = page_of(request, prices.unapplied(), OTHER)
    others = [*map(prices.price_in, other_page)]
    context = {
        "sections": sections,
        "page": page,
        "other_page": other_page,
        "others": others and price_table("Not yet applied to a pricing period", "Price", others),
        "has_charts": any(section["chart"] for section in sections),
    }
    return render(request, "fcas/prices.html", context)


@access(get=Rule.ANYONE)
@never_cache
def quote(request: HttpRequest) -> HttpResponse:
    offered = prices.quotable()
    current = {"price": offered[0].reference} if offered else {}
    form = SpecForm(QuoteInputs, current | request.GET.dict() if "cap_mw" in request.GET else None)
    form.offer_prices(offered, "The published price to quote at.")
    quoted = form.attempt(quotes.quote)
    context = {"form": form, "offered": offered, "quote": quoted and _shown(quoted)}
    return render(request, "fcas/quote.html", context)


def _shown(quote: quotes.Quote) -> dict[str, Any]:
    price = quote.price
    amounts = {
        name: WHOLE_DOLLARS.show(getattr(quote, name)) for name in ("fixed", "variable", "total")
    }
    return amounts | {
        "price": price,
        "in_force": prices.in_force(price),
        "url": price.version.url("component", price.key),
        "asked": quote.asked,
        "system": shown(quote.system_requirement_mw, MW),
        "terms": {name: mark_safe(figure(price, name)) for name in prices.TERMS},
    }
