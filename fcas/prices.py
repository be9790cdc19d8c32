"""Published safety-net prices. All here is read from public editions, so any of it may be shown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.utils import timezone

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.models import Version
from determinations.publishing import sealing
from determinations.publishing.snapshots import thaw
from fcas.models import Declaration, PricingPeriod, SafetyNetPrice
from marketdata.calendar import REGIONS
from marketdata.spelling import quoted
from workings import Refusal
from workings.record import Node

# The price and its parameters, by name. A component's quote may be a buyer's, and is not here.
PARAMETERS = {
    "variable_price": ("Variable price", "figure"),
    "fixed_annual": ("Annual fixed cost", "figure"),
    "energy_price": ("Energy price", "input"),
    "certificate_price": ("Certificate price", "input"),
    "certificate_probability": ("Certificate probability", "input"),
    "requirement_mw": ("Requirement", "input"),
    "local_requirement_share": ("Local requirement share", "input"),
}
# The region that each state or territory is in, by its name and by its abbreviation.
PLACES = (
    {name.upper(): region for region, state in REGIONS.items() for name in (state, region[:-1])}
    | {"AUSTRALIAN CAPITAL TERRITORY": "NSW1", "ACT": "NSW1"}
    | dict.fromkeys(("WESTERN AUSTRALIA", "WA", "NORTHERN TERRITORY", "NT"), "")
)
# What a contract is priced on.
TERMS = ("variable_price", "fixed_annual", "hours")


@dataclass
class Price:
    version: Version
    key: str
    period: PricingPeriod | None = None

    @property
    def reference(self) -> str:
        return f"{self.version.determination.slug}/{self.version.number}/{self.key}"

    @cached_property
    def edition(self) -> Edition:
        return thaw(self.version, sealing.check(self.version.snapshot, self.version, public=True))

    @cached_property
    def component(self) -> ComponentEdition:
        component = self.edition.component(self.key)
        assert component
        return component

    @property
    def is_final(self) -> bool:
        return bool(self.version.stage != Version.Stage.DRAFT)

    def is_for(self, region: str) -> bool:
        return bool(for_region([self], region))

    @property
    def source(self) -> str:
        return f"{self.edition.title}, version {self.edition.number}: {self.component.title}"

    @property
    def label(self) -> str:
        if self.period:
            return f"{self.period.declaration.seller}, {self.period.days}"
        return f"{self.source} ({self.edition.standing.lower()})"

    def node_id(self, name: str) -> str:
        return f"{PARAMETERS[name][1] if name in PARAMETERS else 'input'}/{name}"

    def node(self, name: str) -> Node | None:
        record = self.component.record
        return record.nodes.get(self.node_id(name)) if record else None

    def value(self, name: str) -> Decimal | None:
        """None if it is withheld, or was not given."""
        node = self.node(name)
        return Decimal(node.value) if node and node.value is not None else None

    def terms(self) -> dict[str, Decimal]:
        values = {name: value for name in TERMS if (value := self.value(name)) is not None}
        if len(values) < len(TERMS):
            raise Refusal(
                f"{self.source} withholds its price from the public, so it cannot be used.", "price"
            )
        return values


def for_region(prices: Sequence[Price], region: str) -> list[Price]:
    """Less each whose jurisdiction names another region, or that sets another region's prices."""
    others = PricingPeriod.objects.exclude(declaration__region=region)
    elsewhere = set(others.values_list("version__determination", flat=True))

    def fits(price: Price) -> bool:
        words = f" {' '.join(re.findall('[A-Z]+', price.edition.jurisdiction.upper()))} "
        if named := {place for name, place in PLACES.items() if f" {name} " in words}:
            return region in named
        return price.version.determination_id not in elsewhere

    return [*filter(fits, prices)]


def _with_editions(rows: QuerySet) -> QuerySet:
    """So that a list of prices takes one query, however long it is."""
    joined = rows.select_related("version__determination", "version__snapshot")
    return joined.defer("version__snapshot__full")


def periods(lookup: str = "periods") -> Prefetch:
    """Fetches declarations' pricing periods together with their prices."""
    return Prefetch(lookup, _with_editions(PricingPeriod.objects.all()))


def price_of(period: PricingPeriod) -> Price:
    return Price(period.version, period.component, period)


def price_in(component: SafetyNetPrice) -> Price:
    return Price(component.version, component.key)


def prices_under(declaration: Declaration) -> list[Price]:
    """Latest first."""
    return [price_of(period) for period in declaration.periods.all()][::-1]


def period_prices() -> list[Price]:
    """The price of every pricing period, latest first."""
    listed = _with_editions(PricingPeriod.objects.select_related("declaration"))
    return [price_of(period) for period in listed.order_by("-first_day", "-id")]


def priced_declarations() -> QuerySet:
    priced = Exists(PricingPeriod.objects.filter(declaration=OuterRef("pk")))
    return Declaration.objects.filter(priced).prefetch_related(periods())


def _latest() -> QuerySet:
    published = Version.State.PUBLISHED
    later = Version.objects.filter(
        determination=OuterRef("version__determination"),
        number__gt=OuterRef("version__number"),
        state=published,
    )
    components = SafetyNetPrice.objects.filter(
        ~Exists(later), kind=SafetyNetPrice.declares.name, version__state=published
    )
    return _with_editions(components).defer("inputs").order_by("-version__published_at", "id")


def latest_prices() -> list[Price]:
    """Prices in each determination's latest published version, most recently published first."""
    return [*map(price_in, _latest())]


def unapplied() -> QuerySet:
    """The components of those that no pricing period has taken up."""
    taken = PricingPeriod.objects.filter(version=OuterRef("version"), component=OuterRef("key"))
    return _latest().filter(~Exists(taken))


def amendments(among: Sequence[PricingPeriod]) -> dict[PricingPeriod, Price]:
    """For a period, the same price in a later published version, if it has one."""
    theirs = _latest().filter(version__determination__in=[p.version.determination for p in among])
    latest = {(c.version.determination_id, c.key): price_in(c) for c in theirs}
    found = {p: latest.get((p.version.determination_id, p.component)) for p in among}
    return {p: price for p, price in found.items() if price and price.version != p.version}


def in_force(price: Price) -> bool:
    period = price.period
    if period is None:
        return False
    return bool(
        period.first_day <= timezone.localdate() <= min(period.last_day, period.declaration.ends)
    )


def quotable() -> list[Price]:
    """Every public price: those in force, then those not yet applied, then other periods'."""
    published = [*map(price_in, unapplied()), *period_prices()]
    prices = [p for p in published if None not in map(p.value, TERMS)]
    prices.sort(key=in_force, reverse=True)
    unique: dict[str, Price] = {}
    for price in prices:
        unique.setdefault(price.reference, price)
    return list(unique.values())


def named(reference: str, among: list[Price]) -> Price:
    for price in among:
        if price.reference == reference:
            return price
    raise Refusal(f"There is no current published price {quoted(reference)}.", "price")
