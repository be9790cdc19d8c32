"""A proxy model for each kind, which finds only the components of that kind."""

from determinations.models import Component
from fcas import kinds


class DispatchShares(Component):
    declares = kinds.FCAS_DISPATCH_SHARES

    class Meta:
        proxy = True


class SupplyCurve(Component):
    declares = kinds.FCAS_SUPPLY_CURVE

    class Meta:
        proxy = True


class SafetyNetPrice(Component):
    declares = kinds.SAFETY_NET_PRICE

    class Meta:
        proxy = True


class SafetyNetSettlement(Component):
    declares = kinds.SAFETY_NET_SETTLEMENT

    class Meta:
        proxy = True
