"""Routes that need no token."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.core.inputs.model import specs_of
from fcas import prices, quotes
from fcas.api import shapes
from fcas.api.answers import PAGE, answer, listing
from fcas.inputs import QuoteInputs
from fcas.paging import OTHER

OTHER_PAGE = OpenApiParameter(OTHER, int, description="The page of `other_prices`.")
ASKED = [
    OpenApiParameter(name, str, required=spec.required, description=spec.help)
    for name, spec in specs_of(QuoteInputs).items()
]


class History(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("fcas_price_history", {200: shapes.PriceHistory}, parameters=[PAGE, OTHER_PAGE])
    def get(self, request: Request) -> Response:
        """Current and past safety-net prices, with their parameters."""
        priced = listing(request, prices.priced_declarations(), shapes.declaration_out)
        others = listing(
            request, prices.unapplied(), lambda each: shapes.price_out(prices.price_in(each)), OTHER
        )
        return answer(
            shapes.PriceHistory(
                declarations=shapes.PricedDeclarationList(**priced),
                other_prices=shapes.UnappliedPriceList(**others),
            )
        )


class Quote(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("fcas_quote", {200: shapes.QuoteOut}, parameters=ASKED)
    def get(self, request: Request) -> Response:
        """A buyer's annual cost at a published price. Nothing is stored."""
        asked = {name: value for name, value in request.GET.items() if value}
        return answer(shapes.quote_out(quotes.quote(asked)))
