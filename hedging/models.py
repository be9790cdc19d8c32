"""A proxy model for each kind, which finds only the components of that kind."""

from determinations.models import Component
from hedging import dispatch_kind, kinds


class ContractPrices(Component):
    declares = kinds.CONTRACT_PRICES

    class Meta:
        proxy = True


class MarketSimulation(Component):
    declares = kinds.MARKET_SIMULATION

    class Meta:
        proxy = True


class WholesaleCost(Component):
    declares = kinds.WHOLESALE_COST

    class Meta:
        proxy = True


class PrudentialCost(Component):
    declares = kinds.PRUDENTIAL_COST

    class Meta:
        proxy = True


class EnergyCost(Component):
    declares = kinds.ENERGY_COST

    class Meta:
        proxy = True


class MarketDispatch(Component):
    declares = dispatch_kind.MARKET_DISPATCH

    class Meta:
        proxy = True
