"""A proxy model for each kind, which finds only the components of that kind."""

from determinations.models import Component
from retail import kinds


class RetailTariff(Component):
    declares = kinds.RETAIL_TARIFF

    class Meta:
        proxy = True


class FeedInTariff(Component):
    declares = kinds.FEED_IN_TARIFF

    class Meta:
        proxy = True


class MeterBills(Component):
    declares = kinds.METER_BILLS

    class Meta:
        proxy = True
