from determinations.core.kinds import Download, Kind
from determinations.models import Component
from hedging.calculations import export, prudential, rolling
from hedging.calculations.energy import stack
from hedging.calculations.energy.inputs import EnergyInputs
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.market.simulation import simulate
from hedging.calculations.prices import average
from hedging.calculations.prices.inputs import PricesInputs
from hedging.calculations.wholesale.cost import calculate
from hedging.calculations.wholesale.inputs import WholesaleInputs

SUBJECT = "Energy costs"


class ContractPrices(Component):
    declares = Kind(
        name="contract-prices",
        title="Contract prices",
        description="Futures and certificate prices, averaged over the trades up to a cut-off.",
        subject=SUBJECT,
        inputs=PricesInputs,
        calculate=average.calculate,
        roll_forward=rolling.prices,
    )

    class Meta:
        proxy = True


class MarketSimulation(Component):
    declares = Kind(
        name="market-simulation",
        title="Market simulation",
        description="Hundreds of simulated years of spot price and load, fitted to futures prices.",
        subject=SUBJECT,
        inputs=MarketInputs,
        simulate=simulate,
        roll_forward=rolling.market,
        downloads={"simulations": Download("Every simulated half-hour", export.write_simulations)},
    )

    class Meta:
        proxy = True


class WholesaleCost(Component):
    declares = Kind(
        name="wholesale-cost",
        title="Wholesale energy cost",
        description="What it costs to supply a load that is hedged with base, peak and cap "
        "contracts.",
        subject=SUBJECT,
        inputs=WholesaleInputs,
        calculate=calculate,
        roll_forward=rolling.wholesale,
    )

    class Meta:
        proxy = True


class PrudentialCost(Component):
    declares = Kind(
        name="prudential-cost",
        title="Prudential cost",
        description="The cost of guaranteeing what is owed to AEMO, and of margins on futures.",
        subject=SUBJECT,
        inputs=prudential.PrudentialInputs,
        calculate=prudential.calculate,
        roll_forward=rolling.prudential,
    )

    class Meta:
        proxy = True


class EnergyCost(Component):
    declares = Kind(
        name="energy-cost",
        title="Total energy cost",
        description="Wholesale, renewable and other costs, with network losses, for each "
        "settlement class.",
        subject=SUBJECT,
        inputs=EnergyInputs,
        calculate=stack.calculate,
        roll_forward=rolling.energy,
    )

    class Meta:
        proxy = True
