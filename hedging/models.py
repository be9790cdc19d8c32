from determinations.core.kinds import Kind
from determinations.models import Component
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.market.simulation import simulate
from hedging.calculations.wholesale.cost import calculate
from hedging.calculations.wholesale.inputs import WholesaleInputs

SUBJECT = "Energy costs"


class MarketSimulation(Component):
    declares = Kind(
        name="market-simulation",
        title="Market simulation",
        description="Hundreds of simulated years of spot price and load, fitted to futures prices.",
        subject=SUBJECT,
        inputs=MarketInputs,
        simulate=simulate,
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
    )

    class Meta:
        proxy = True
