"""The kinds of this app. `pyproject.toml` lists each as an entry point."""

from datetime import date
from decimal import Decimal

from determinations.core.calculating.corrections import METER_THOUSANDS, Correction
from determinations.core.calculating.kinds import Download, Kind
from determinations.core.calculating.prices import Figures
from determinations.core.inputs.outputs import FUTURES_PRICES, PRICE_SIMULATIONS, Output
from hedging.calculations import corrections, export, prudential, rolling
from hedging.calculations.energy import stack
from hedging.calculations.energy.decided import total_costs
from hedging.calculations.energy.inputs import EnergyInputs
from hedging.calculations.market.inputs import MarketInputs, preview
from hedging.calculations.market.simulation import simulate
from hedging.calculations.prices import average
from hedging.calculations.prices.inputs import PricesInputs
from hedging.calculations.simulations import Simulations
from hedging.calculations.wholesale.cost import calculate
from hedging.calculations.wholesale.inputs import WholesaleInputs

ACIL = "ACIL Allen, Estimated energy costs, for the Queensland Competition Authority, 31 May 2021"
PORTABLE_ARITHMETIC = Correction(
    "portable-arithmetic",
    date(2026, 12, 24),
    "Simulations and the strategy search give the same figures on every processor. Before, its "
    "rounding broke ties between days of weather and between ranks, and could move a WEC by cents.",
    within=Decimal("0.01"),
)
SUBJECT = "Energy costs"

CONTRACT_PRICES = Kind(
    name="contract-prices",
    title="Contract prices",
    description="Futures and certificate prices, averaged over the trades up to a cut-off.",
    subject=SUBJECT,
    inputs=PricesInputs,
    essentials=["year", "region", "strips"],
    calculate=average.calculate,
    roll_forward=rolling.prices,
    outputs={"contracts": Output(FUTURES_PRICES)},
    corrections=[corrections.STRIP_LEGS, corrections.OPTIONAL_PEAK, corrections.STALE_TRADES],
    citations={"price": f"{ACIL}, section 4.2.1"},
)

MARKET_SIMULATION = Kind(
    name="market-simulation",
    title="Market simulation",
    description="Hundreds of simulated years of spot price and load, fitted to futures prices.",
    subject=SUBJECT,
    inputs=MarketInputs,
    essentials=["profiles", "weather", "rooftop", "price_settings", "five_minute_caps"],
    simulate=simulate,
    roll_forward=rolling.market,
    downloads={"simulations": Download("Every simulated half-hour", export.write_simulations)},
    outputs={
        "simulations": Output(
            PRICE_SIMULATIONS, preview, lambda arrays: Simulations.from_arrays(arrays).to_frame()
        ),
        "contracts": Output(FUTURES_PRICES),
    },
    corrections=[
        PORTABLE_ARITHMETIC,
        corrections.SHORT_PROFILES,
        corrections.MIXED_REPORTS,
        corrections.MORE_CAUTIONS,
        corrections.STALE_HISTORY,
        METER_THOUSANDS,
    ],
    citations={
        "mean_price": f"Unconfirmed. The model is our own, and follows the steps in {ACIL}, "
        "section 2.3.1"
    },
)

WHOLESALE_COST = Kind(
    name="wholesale-cost",
    title="Wholesale energy cost",
    description="What it costs to supply a load that is hedged with base, peak and cap contracts.",
    subject=SUBJECT,
    inputs=WholesaleInputs,
    essentials=["profile", "base_percentile", "peak_percentile", "cap_fraction", "periods"],
    calculate=calculate,
    prices=[Figures("wec"), Figures("wec/{period}")],
    roll_forward=rolling.wholesale,
    heavy=WholesaleInputs.is_heavy,
    corrections=[PORTABLE_ARITHMETIC, corrections.MORE_CAUTIONS, METER_THOUSANDS],
    advice_off={"search": "none"},
    citations={"wec": f"{ACIL}, section 2.3.1", "volume": f"{ACIL}, section 4.2.3"},
)

PRUDENTIAL_COST = Kind(
    name="prudential-cost",
    title="Prudential cost",
    description="The cost of guaranteeing what is owed to AEMO, and of margins on futures.",
    subject=SUBJECT,
    inputs=prudential.PrudentialInputs,
    calculate=prudential.calculate,
    roll_forward=rolling.prudential,
    citations={
        "mcl": f"{ACIL}, section 4.4.3",
        "aemo_cost": f"{ACIL}, section 4.4.3",
        "hedge_cost": f"{ACIL}, section 4.4.3",
        "total": f"{ACIL}, section 4.4.3",
    },
)

ENERGY_COST = Kind(
    name="energy-cost",
    title="Total energy cost",
    description="Wholesale, renewable and other costs, with network losses, for each "
    "settlement class.",
    subject=SUBJECT,
    inputs=EnergyInputs,
    essentials=["ancillary", "rert"],
    calculate=stack.calculate,
    prices=[total_costs],
    roll_forward=rolling.energy,
    citations={
        "tec": f"{ACIL}, section 4.6",
        "loss_factor": f"{ACIL}, section 4.5",
        "renewable": f"{ACIL}, section 4.3.3",
        "other": f"{ACIL}, section 4.4.5",
    },
)
