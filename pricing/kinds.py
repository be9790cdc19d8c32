"""The kinds of this app. `pyproject.toml` lists each as an entry point."""

from determinations.core.calculating.corrections import VERSION_YEAR
from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.outputs import CPI_SERIES, PRICE_TABLE, Output
from pricing.calculations import (
    decided,
    next_period,
    pass_through,
    price_list,
    quoted_service,
    rolling,
    smoothing,
)
from pricing.calculations.corrections import INDEXED_REVENUE, REVENUE_CARRIED
from pricing.calculations.price_cap import caps
from pricing.calculations.price_cap.inputs import PriceCapInputs
from pricing.calculations.proposal import compliance
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.revenue_cap import allowance
from pricing.calculations.revenue_cap.inputs import RevenueCapInputs

NT = (
    "Utilities Commission of the Northern Territory, Approval of system control charges from "
    "1 July 2019, 30 July 2019"
)
NSW = (
    "Essential Energy, Control mechanism for standard control and alternative control services "
    "(Attachment 16.2), April 2018"
)
SUBJECT = "Network prices"

REVENUE_SMOOTHING = Kind(
    name="revenue-smoothing",
    title="Revenue smoothing",
    description="The X factor that turns uneven yearly costs into a steady revenue path of "
    "the same value.",
    subject=SUBJECT,
    inputs=smoothing.SmoothingInputs,
    calculate=smoothing.calculate,
    roll_forward=rolling.smoothing,
    next_period=next_period.smoothing,
    corrections=[VERSION_YEAR],
    citations={"x_factor": f"{NT}, Appendix A", "charge": f"{NT}, Appendix A"},
)

REVENUE_CAP = Kind(
    name="revenue-cap",
    title="Revenue cap",
    description="Each year's allowed revenue and charge, with the CPI and the unders and "
    "overs account.",
    subject=SUBJECT,
    inputs=RevenueCapInputs,
    calculate=allowance.calculate,
    roll_forward=rolling.revenue_cap,
    prices=decided.REVENUE_CAP,
    next_period=next_period.revenue_cap,
    outputs={"cpi_changes": Output(CPI_SERIES)},
    corrections=[VERSION_YEAR, INDEXED_REVENUE, REVENUE_CARRIED],
    citations={"aar": f"{NSW}, section 2.1", "tar": f"{NSW}, section 2.1"}
    | {
        "cpi_change": f"{NT}, Appendix A",
        "charge": f"{NT}, Appendix A",
        "closing_balance": f"{NT}, Appendix B",
        "true_up": f"{NT}, Appendix B",
    },
)

PASS_THROUGH = Kind(
    name="pass-through",
    title="Pass-through account",
    description="The revenue that clears an account for distribution, transmission or a "
    "jurisdictional scheme.",
    subject=SUBJECT,
    inputs=pass_through.PassThroughInputs,
    calculate=pass_through.calculate,
    roll_forward=rolling.pass_through,
    citations={
        "required_revenue": f"Unconfirmed. The account is named, with no formula, in "
        f"{NSW}, sections 2.3.1 and 2.3.2"
    },
)

TARIFF_PROPOSAL = Kind(
    name="tariff-proposal",
    title="Tariff proposal",
    description="Proposed prices, tested against the revenue cap and each class's side constraint.",
    subject=SUBJECT,
    inputs=ProposalInputs,
    calculate=compliance.calculate,
    roll_forward=rolling.proposal,
    prices=decided.PROPOSAL,
    outputs={"prices": Output(PRICE_TABLE)},
    citations={
        "revenue": f"{NSW}, section 2.1",
        "revenue_cap": f"{NSW}, section 2.1",
        "limit": f"{NSW}, section 2.3.3",
        "ratio": f"{NSW}, section 2.3.3",
        "side_constraint": f"{NSW}, section 2.3.3",
    },
)

PRICE_LIST = Kind(
    name="price-list",
    title="Price list",
    description="A year's distribution, transmission and scheme prices, their total with "
    "and without GST, and typical bills.",
    subject=SUBJECT,
    inputs=price_list.PriceListInputs,
    calculate=price_list.calculate,
    roll_forward=rolling.price_list,
    prices=decided.PRICE_LIST,
    citations={"total": "Unconfirmed. It is the plain sum of the parts of a network price."},
)

PRICE_CAP = Kind(
    name="price-cap",
    title="Price cap",
    description="Yearly caps on metering, public lighting and fee-based services, and "
    "prices tested against them.",
    subject=SUBJECT,
    inputs=PriceCapInputs,
    calculate=caps.calculate,
    roll_forward=rolling.price_cap,
    prices=decided.PRICE_CAP,
    corrections=[VERSION_YEAR],
    citations={"cap": f"{NSW}, section 3.1.1", "price_cap": f"{NSW}, section 3.1.1"},
)

QUOTED_SERVICE = Kind(
    name="quoted-service",
    title="Quoted service",
    description="The price of a job from its labour, contractors and materials.",
    subject=SUBJECT,
    inputs=quoted_service.QuotedServiceInputs,
    calculate=quoted_service.calculate,
    roll_forward=rolling.quoted_service,
    prices=decided.QUOTED_SERVICE,
    citations={
        "price": f"{NSW}, section 3.1.2",
        "labour": f"{NSW}, section 3.1.2",
        "materials": f"{NSW}, section 3.1.2",
    },
)
