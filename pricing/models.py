"""A proxy model for each kind, which finds only the components of that kind."""

from determinations.models import Component
from pricing import kinds


class RevenueSmoothing(Component):
    declares = kinds.REVENUE_SMOOTHING

    class Meta:
        proxy = True


class RevenueCap(Component):
    declares = kinds.REVENUE_CAP

    class Meta:
        proxy = True


class PassThrough(Component):
    declares = kinds.PASS_THROUGH

    class Meta:
        proxy = True


class TariffProposal(Component):
    declares = kinds.TARIFF_PROPOSAL

    class Meta:
        proxy = True


class PriceList(Component):
    declares = kinds.PRICE_LIST

    class Meta:
        proxy = True


class PriceCap(Component):
    declares = kinds.PRICE_CAP

    class Meta:
        proxy = True


class QuotedService(Component):
    declares = kinds.QUOTED_SERVICE

    class Meta:
        proxy = True


class AverageCap(Component):
    declares = kinds.AVERAGE_CAP

    class Meta:
        proxy = True


class CostOfCapital(Component):
    declares = kinds.COST_OF_CAPITAL

    class Meta:
        proxy = True


class RabRollForward(Component):
    declares = kinds.RAB_ROLL_FORWARD

    class Meta:
        proxy = True


class BuildingBlocks(Component):
    declares = kinds.BUILDING_BLOCKS

    class Meta:
        proxy = True
