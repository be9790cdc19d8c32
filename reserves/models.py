"""A proxy model for each kind, which finds only the components of that kind."""

from determinations.models import Component
from reserves import kinds


class MarginStudy(Component):
    declares = kinds.MARGIN_STUDY

    class Meta:
        proxy = True


class MarginValues(Component):
    declares = kinds.MARGIN_VALUES

    class Meta:
        proxy = True


class GasTransport(Component):
    declares = kinds.GAS_TRANSPORT

    class Meta:
        proxy = True


class CostEscalation(Component):
    declares = kinds.COST_ESCALATION

    class Meta:
        proxy = True


class MarginPayment(Component):
    declares = kinds.MARGIN_PAYMENT

    class Meta:
        proxy = True
