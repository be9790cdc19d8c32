"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {
    "retail-tariff": "retail.kinds:RETAIL_TARIFF",
    "feed-in-tariff": "retail.kinds:FEED_IN_TARIFF",
    "meter-bills": "retail.kinds:METER_BILLS",
}
