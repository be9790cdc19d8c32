"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {
    "fcas-dispatch-shares": "fcas.kinds:FCAS_DISPATCH_SHARES",
    "fcas-supply-curve": "fcas.kinds:FCAS_SUPPLY_CURVE",
    "safety-net-price": "fcas.kinds:SAFETY_NET_PRICE",
    "safety-net-settlement": "fcas.kinds:SAFETY_NET_SETTLEMENT",
}
