"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {
    "revenue-smoothing": "pricing.kinds:REVENUE_SMOOTHING",
    "revenue-cap": "pricing.kinds:REVENUE_CAP",
    "pass-through": "pricing.kinds:PASS_THROUGH",
    "tariff-proposal": "pricing.kinds:TARIFF_PROPOSAL",
    "price-list": "pricing.kinds:PRICE_LIST",
    "price-cap": "pricing.kinds:PRICE_CAP",
    "quoted-service": "pricing.kinds:QUOTED_SERVICE",
    "average-cap": "pricing.kinds:AVERAGE_CAP",
    "cost-of-capital": "pricing.kinds:COST_OF_CAPITAL",
    "rab-roll-forward": "pricing.kinds:RAB_ROLL_FORWARD",
    "building-blocks": "pricing.kinds:BUILDING_BLOCKS",
}
