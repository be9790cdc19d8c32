"""The kinds of this app. `catalogue.py` names each one."""

from determinations.core.calculating.corrections import VERSION_YEAR
from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.outputs import CPI_SERIES, PRICE_TABLE, Output
from pricing.calculations import (
    average_cap,
    decided,
    documents,
    holding,
    next_period,
    pass_through,
    price_list,
    quoted_service,
    rolling,
    smoothing,
)
from pricing.calculations.corrections import (
    CAUTIONS,
    COUNTED_TWICE,
    DAYTIME_ENERGY,
    FULLER_WORKINGS,
    INDEXED_REVENUE,
    NEAR_NAMES,
    PARTIAL_PREVIOUS,
    REBASED_INDEX,
    REVENUE_CARRIED,
)
from pricing.calculations.documents import ACTEWAGL, CITIPOWER, ENDEAVOUR, NSW, NT
from pricing.calculations.price_cap import caps
from pricing.calculations.price_cap.inputs import PriceCapInputs
from pricing.calculations.proposal import compliance
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.reset import cost_of_capital
from pricing.calculations.reset.asset_base import roll_forward
from pricing.calculations.reset.asset_base.inputs import RollForwardInputs
from pricing.calculations.reset.building_blocks import revenue
from pricing.calculations.reset.building_blocks.inputs import BuildingBlockInputs
from pricing.calculations.revenue_cap import allowance
from pricing.calculations.revenue_cap.inputs import RevenueCapInputs
from pricing.calculations.series import ASSETS, DEPRECIATION, RATES, REVENUES, X_FACTORS

SUBJECT = "Network prices"

REVENUE_SMOOTHING = Kind(
    name="revenue-smoothing",
    title="Revenue smoothing",
    description="The X factor that turns uneven yearly costs into a steady revenue path of "
    "the same value.",
    subject=SUBJECT,
    inputs=smoothing.SmoothingInputs,
    calculate=smoothing.calculate,
    essentials=["discount_rate", "inflation"],
    usually_needed=["discount_rate"],
    roll_forward=rolling.smoothing,
    next_period=next_period.smoothing,
    hold=holding.smoothing,
    outputs={"x_factors": Output(X_FACTORS)},
    corrections=[VERSION_YEAR, FULLER_WORKINGS, CAUTIONS],
    citations={
        "x_factor": f"{NT}, Appendix A",
        "charge": f"{NT}, Appendix A",
        "solved_x": documents.REVENUE_MODEL,
    },
)

REVENUE_CAP = Kind(
    name="revenue-cap",
    title="Revenue cap",
    description="Each year's allowed revenue and charge, with the CPI and the unders and "
    "overs account.",
    subject=SUBJECT,
    inputs=RevenueCapInputs,
    calculate=allowance.calculate,
    essentials=["account", "cpi", "cpi_method", "forecast_cpi"],
    roll_forward=rolling.revenue_cap,
    prices=decided.REVENUE_CAP,
    next_period=next_period.revenue_cap,
    outputs={"cpi_changes": Output(CPI_SERIES)},
    hold=holding.revenue_cap,
    corrections=[VERSION_YEAR, INDEXED_REVENUE, REVENUE_CARRIED, FULLER_WORKINGS, REBASED_INDEX],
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
    essentials=["account", "interest", "opening_balance"],
    hold=holding.decided_years,
    roll_forward=rolling.pass_through,
    corrections=[FULLER_WORKINGS, COUNTED_TWICE, CAUTIONS],
    # Only a result from before its rows were figures shows this. Later ones cite their account.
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
    essentials=["prices", "cpi_change", "x", "cost_bounds", "customers"],
    usually_needed=["prices", "cpi_change", "x"],
    hold=holding.proposal,
    roll_forward=rolling.proposal,
    prices=decided.PROPOSAL,
    outputs={"prices": Output(PRICE_TABLE)},
    corrections=[FULLER_WORKINGS, NEAR_NAMES, COUNTED_TWICE, DAYTIME_ENERGY, CAUTIONS],
    citations={
        "limit_term": f"{CITIPOWER}, Table 3.8",
        "avoidable_cost": f"{ENDEAVOUR}, Table 4.1",
        "standalone_cost": f"{ENDEAVOUR}, Table 4.1",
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
    usually_needed=["distribution"],
    essentials=["distribution", "transmission", "schemes", "parts", "customers"],
    hold=holding.price_list,
    roll_forward=rolling.price_list,
    prices=decided.PRICE_LIST,
    outputs={"prices": Output(PRICE_TABLE)},
    corrections=[FULLER_WORKINGS, NEAR_NAMES, COUNTED_TWICE, PARTIAL_PREVIOUS],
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
    essentials=["rounding", "years"],
    hold=holding.decided_years,
    roll_forward=rolling.price_cap,
    prices=decided.PRICE_CAP,
    corrections=[VERSION_YEAR, NEAR_NAMES, FULLER_WORKINGS, CAUTIONS],
    citations={"cap": f"{NSW}, section 3.1.1", "price_cap": f"{NSW}, section 3.1.1"},
)

QUOTED_SERVICE = Kind(
    name="quoted-service",
    title="Quoted service",
    description="The price of a job from its labour, contractors and materials.",
    subject=SUBJECT,
    inputs=quoted_service.QuotedServiceInputs,
    calculate=quoted_service.calculate,
    essentials=["escalation", "labour_on_cost", "contractor", "materials", "materials_on_cost"],
    hold=holding.decided_years,
    roll_forward=rolling.quoted_service,
    prices=decided.QUOTED_SERVICE,
    corrections=[FULLER_WORKINGS],
    citations={
        "rate": f"{ACTEWAGL}, Table 4-3",
        "margin": "Unconfirmed. It is taken as a share of all the costs.",
        "tax": "Unconfirmed. It is taken as a share of the costs and the margin.",
        "price": f"{NSW}, section 3.1.2",
        "labour": f"{NSW}, section 3.1.2",
        "materials": f"{NSW}, section 3.1.2",
    },
)

AVERAGE_CAP = Kind(
    name="average-cap",
    title="Average revenue cap",
    description="A cap in dollars a kWh, and the revenue that it allows on past energy.",
    subject=SUBJECT,
    inputs=average_cap.AverageCapInputs,
    calculate=average_cap.calculate,
    essentials=["cpi", "cpi_method"],
    hold=holding.decided_years,
    roll_forward=rolling.average_cap,
    next_period=next_period.average_cap,
    prices=decided.AVERAGE_CAP,
    outputs={"cpi_changes": Output(CPI_SERIES)},
    citations={"average_cap": f"{ACTEWAGL}, Table 3-1", "tar": f"{ACTEWAGL}, Table 3-2"},
)

COST_OF_CAPITAL = Kind(
    name="cost-of-capital",
    title="Cost of capital",
    description="Each year's WACC, from the return on equity and a trailing average of debt.",
    subject=SUBJECT,
    inputs=cost_of_capital.CostOfCapitalInputs,
    calculate=cost_of_capital.calculate,
    hold=holding.decided_years,
    roll_forward=rolling.cost_of_capital,
    next_period=next_period.cost_of_capital,
    outputs={"rates": Output(RATES)},
    citations=dict.fromkeys(
        ("return_on_equity", "return_on_debt", "wacc"),
        "Unconfirmed. It follows a description of the Australian Energy Regulator's rate of "
        "return instrument of 2022.",
    ),
)

RAB_ROLL_FORWARD = Kind(
    name="rab-roll-forward",
    title="RAB roll forward",
    description="The regulatory asset base at a reset, from the last period's capex and CPI.",
    subject=SUBJECT,
    inputs=RollForwardInputs,
    calculate=roll_forward.calculate,
    essentials=["capex", "forecast_depreciation", "used_until"],
    roll_forward=rolling.whole_period,
    next_period=next_period.asset_base,
    outputs={"assets": Output(ASSETS)},
    corrections=[CAUTIONS],
    citations=dict.fromkeys(
        ("closing_rab", "capex", "capex_true_up"), documents.ROLL_FORWARD_MODEL
    ),
)

BUILDING_BLOCKS = Kind(
    name="building-blocks",
    title="Building blocks",
    description="Each year's revenue from the return on the RAB, depreciation, opex and tax.",
    subject=SUBJECT,
    inputs=BuildingBlockInputs,
    calculate=revenue.calculate,
    essentials=["capex", "rates"],
    roll_forward=rolling.whole_period,
    next_period=next_period.building_blocks,
    hold=holding.decided_years,
    outputs={"revenues": Output(REVENUES), "depreciation": Output(DEPRECIATION)},
    corrections=[CAUTIONS],
    citations=dict.fromkeys(
        ("revenue", "return_on_capital", "regulatory_depreciation", "tax", "closing_rab"),
        documents.REVENUE_MODEL,
    ),
)
