from determinations.core.kinds import Kind
from determinations.models import Component
from pricing.calculations import pass_through, price_list, quoted_service, rolling, smoothing
from pricing.calculations.price_cap import caps
from pricing.calculations.price_cap.inputs import PriceCapInputs
from pricing.calculations.proposal import compliance
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.revenue_cap import allowance
from pricing.calculations.revenue_cap.inputs import RevenueCapInputs

SUBJECT = "Network prices"


class RevenueSmoothing(Component):
    declares = Kind(
        name="revenue-smoothing",
        title="Revenue smoothing",
        description="The X factor that turns uneven yearly costs into a steady revenue path of "
        "the same value.",
        subject=SUBJECT,
        inputs=smoothing.SmoothingInputs,
        calculate=smoothing.calculate,
        roll_forward=rolling.smoothing,
    )

    class Meta:
        proxy = True


class RevenueCap(Component):
    declares = Kind(
        name="revenue-cap",
        title="Revenue cap",
        description="Each year's allowed revenue and charge, with the CPI and the unders and "
        "overs account.",
        subject=SUBJECT,
        inputs=RevenueCapInputs,
        calculate=allowance.calculate,
        roll_forward=rolling.revenue_cap,
    )

    class Meta:
        proxy = True


class PassThrough(Component):
    declares = Kind(
        name="pass-through",
        title="Pass-through account",
        description="The revenue that clears an account for distribution, transmission or a "
        "jurisdictional scheme.",
        subject=SUBJECT,
        inputs=pass_through.PassThroughInputs,
        calculate=pass_through.calculate,
        roll_forward=rolling.pass_through,
    )

    class Meta:
        proxy = True


class TariffProposal(Component):
    declares = Kind(
        name="tariff-proposal",
        title="Tariff proposal",
        description="Proposed prices, tested against the revenue cap and each class's side "
        "constraint.",
        subject=SUBJECT,
        inputs=ProposalInputs,
        calculate=compliance.calculate,
        roll_forward=rolling.proposal,
    )

    class Meta:
        proxy = True


class PriceList(Component):
    declares = Kind(
        name="price-list",
        title="Price list",
        description="A year's distribution, transmission and scheme prices, their total with "
        "and without GST, and typical bills.",
        subject=SUBJECT,
        inputs=price_list.PriceListInputs,
        calculate=price_list.calculate,
        roll_forward=rolling.price_list,
    )

    class Meta:
        proxy = True


class PriceCap(Component):
    declares = Kind(
        name="price-cap",
        title="Price cap",
        description="Yearly caps on metering, public lighting and fee-based services, and "
        "prices tested against them.",
        subject=SUBJECT,
        inputs=PriceCapInputs,
        calculate=caps.calculate,
        roll_forward=rolling.price_cap,
    )

    class Meta:
        proxy = True


class QuotedService(Component):
    declares = Kind(
        name="quoted-service",
        title="Quoted service",
        description="The price of a job from its labour, contractors and materials.",
        subject=SUBJECT,
        inputs=quoted_service.QuotedServiceInputs,
        calculate=quoted_service.calculate,
        roll_forward=rolling.quoted_service,
    )

    class Meta:
        proxy = True
