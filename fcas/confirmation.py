"""A contract's terms for reading: on its page, and as the PDF that confirms them."""

import json
from pathlib import Path
from typing import Any

import typst
from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from determinations.browsing.downloads import attachment
from determinations.core.inputs.model import specs_of
from fcas import prices
from fcas.calculations.days import show_days
from fcas.calculations.settlement.cover import BASES
from fcas.contracts import terms_of
from fcas.inputs import ContractInputs
from fcas.models import Contract, PricingPeriod
from marketdata.calendar import show_date
from workings.units import DOLLARS, MW, PER_MWH

TEMPLATE = Path(__file__).with_name("confirmation.typ")
# These stand in a heading, or in a table of their own.
SHOWN_APART = ("buyer", "first_day", "last_day", "caps")
SETTLEMENT = [
    "In each five-minute interval, a service's hedged quantity is the buyer's liability less its "
    "self provision, from zero up to the cap times that service's ratio. The 6 second ratio is 1.",
    "The buyer pays the fixed payment, and the variable price on the contract quantity, which is "
    "{basis}.",
    "The fixed payment is the annual fixed cost times the cap then in force over the system "
    "requirement, spread evenly over the year's intervals.",
    "The seller pays each service's hedged quantity at that service's spot price in {region}. "
    "Prices are for an hour, so each interval pays a twelfth. Only the net amount changes hands.",
    "A peak cap applies from 07:00 to 22:00 on working days. Times are market time.",
    "The price is fixed for each pricing period, and is set again every six months.",
    "There are no exclusions. The contract ends on its last day, or at the end of the day on which "
    "the declaration is rescinded if that is earlier.",
]


def shown_terms(contract: Contract) -> list[tuple[str, str]]:
    specs, terms = specs_of(ContractInputs), terms_of(contract).items()
    return [(specs[n].label, specs[n].show(value)) for n, value in terms if n not in SHOWN_APART]


def shown_caps(contract: Contract) -> list[list[str]]:
    """Each quarter, with its off-peak and peak caps."""
    rows = []
    for cap in contract.caps.all():
        peak = cap.cap_mw if cap.peak_cap_mw is None else cap.peak_cap_mw
        rows.append([cap.quarter, *(MW.fitted(mw).number(mw) for mw in (cap.cap_mw, peak))])
    return rows


def periods_of(contract: Contract) -> list[PricingPeriod]:
    periods = contract.declaration.periods.all()
    return [p for p in periods if p.first_day <= contract.ends and p.last_day >= contract.first_day]


def _price_row(contract: Contract, period: PricingPeriod) -> list[str]:
    price = prices.price_of(period)
    terms = price.terms()
    share = terms["fixed_annual"] * contract.cap_mw / contract.system_requirement_mw
    amounts = (DOLLARS.number(terms["fixed_annual"]), DOLLARS.number(share))
    return [period.days, PER_MWH._replace(places=4).number(terms["variable_price"]), *amounts]


def _document(contract: Contract) -> dict[str, Any]:
    declaration, periods = contract.declaration, periods_of(contract)
    region = declaration.get_region_display()
    rescinded = [("Declaration rescinded", show_date(contract.ends))] if contract.cut_short else []
    following = declaration.next_period()
    unpriced = max(following[0], contract.first_day) if following else None
    return {
        "reference": f"Contract {contract.pk}, revision {contract.revision}",
        "made": show_date(timezone.localdate()),
        "seller": declaration.seller,
        "buyer": contract.buyer,
        "facts": [
            ("Seller, who pays the floating price", declaration.seller),
            ("Buyer, who pays the fixed price", contract.buyer),
            ("Services", f"6 second, 60 second and 5 minute raise, in {region}"),
            ("Term", contract.days),
            *rescinded,
            *shown_terms(contract),
        ],
        "caps": shown_caps(contract),
        "prices": [_price_row(contract, period) for period in periods],
        "sources": [f"{period.days}: {prices.price_of(period).source}." for period in periods],
        "unpriced": show_days(unpriced, contract.ends)
        if unpriced and unpriced <= contract.ends
        else "",
        "settlement": [
            text.format(basis=BASES[contract.quantity_basis].lower(), region=region)
            for text in SETTLEMENT
        ],
    }


def confirmation_response(contract: Contract) -> HttpResponse:
    """Everything reaches the template as JSON data, never as Typst source."""
    given = {"data": json.dumps(_document(contract))}
    pdf = typst.compile(str(TEMPLATE), root=str(TEMPLATE.parent), sys_inputs=given)
    assert isinstance(pdf, bytes)
    name = f"confirmation-{slugify(contract.buyer)[:60]}-{contract.pk}-r{contract.revision}.pdf"
    response = attachment(pdf, name, "application/pdf")
    response["Cache-Control"] = "private, no-store"
    return response
