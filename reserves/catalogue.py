"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {
    "margin-study": "reserves.kinds:MARGIN_STUDY",
    "margin-values": "reserves.kinds:MARGIN_VALUES",
    "gas-transport": "reserves.kinds:GAS_TRANSPORT",
    "cost-escalation": "reserves.kinds:COST_ESCALATION",
    "margin-payment": "reserves.kinds:MARGIN_PAYMENT",
}
