"""Routes that need no token."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.core.model import specs_of
from fcas import prices, quotes
from fcas.api import shapes
from fcas.api.answers import answer
from fcas.inputs import QuoteInputs

ASKED = [
    OpenApiParameter(name, str, required=spec.required, description=spec.help)
    for name, spec in specs_of(QuoteInputs).items()
]


class History(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("fcas_price_history", {200: shapes.PriceHistory})
    def get(self, request: Request) -> Response:
        """Current and past safety-net prices, with their parameters."""
        return answer(
            shapes.PriceHistory(
                declarations=[shapes.declaration_out(each) for each in prices.by_declaration()],
                other_prices=[shapes.price_out(price) for price in prices.other_prices()],
            )
        )


class Quote(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("fcas_quote", {200: shapes.QuoteOut}, parameters=ASKED)
    def get(self, request: Request) -> Response:
        """A buyer's annual cost at a published price. Nothing is stored."""
        asked = {name: value for name, value in request.GET.items() if value}
        return answer(shapes.quote_out(quotes.quote(asked)))
