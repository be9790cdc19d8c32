"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {
    "contract-prices": "hedging.kinds:CONTRACT_PRICES",
    "market-simulation": "hedging.kinds:MARKET_SIMULATION",
    "market-dispatch": "hedging.dispatch_kind:MARKET_DISPATCH",
    "wholesale-cost": "hedging.kinds:WHOLESALE_COST",
    "prudential-cost": "hedging.kinds:PRUDENTIAL_COST",
    "energy-cost": "hedging.kinds:ENERGY_COST",
}
