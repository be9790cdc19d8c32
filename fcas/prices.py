"""Published safety-net prices. All here is read from public editions, so any of it may be shown."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef
from django.utils import timezone

from determinations.core.edition import ComponentEdition, Edition
from determinations.editions import published_edition
from determinations.models import Version
from fcas.models import Declaration, PricingPeriod, SafetyNetPrice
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
        return published_edition(self.version, public=True)

    @cached_property
    def component(self) -> ComponentEdition:
        component = self.edition.component(self.key)
        assert component
        return component

    @property
    def is_final(self) -> bool:
        return bool(self.version.stage != Version.Stage.DRAFT)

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


def price_of(period: PricingPeriod) -> Price:
    return Price(period.version, period.component, period)


def period_prices() -> list[Price]:
    """The price of every pricing period, latest first."""
    periods = PricingPeriod.objects.select_related("declaration", "version__determination")
    return [price_of(period) for period in periods.order_by("-first_day", "-id")]


def by_declaration() -> dict[Declaration, list[Price]]:
    grouped: dict[Declaration, list[Price]] = {}
    for price in period_prices():
        assert price.period
        grouped.setdefault(price.period.declaration, []).append(price)
    return grouped


def latest_prices() -> list[Price]:
    """Prices in each determination's latest published version, most recently published first."""
    published = Version.State.PUBLISHED
    later = Version.objects.filter(
        determination=OuterRef("version__determination"),
        number__gt=OuterRef("version__number"),
        state=published,
    )
    components = SafetyNetPrice.objects.filter(
        ~Exists(later), kind=SafetyNetPrice.declares.name, version__state=published
    )
    listed = components.select_related("version__determination").defer("inputs")
    return [Price(c.version, c.key) for c in listed.order_by("-version__published_at", "id")]


def other_prices() -> list[Price]:
    """Those that no pricing period has taken up."""
    taken = set(PricingPeriod.objects.values_list("version", "component"))
    return [price for price in latest_prices() if (price.version.pk, price.key) not in taken]


def in_force(price: Price) -> bool:
    period = price.period
    if period is None:
        return False
    return bool(
        period.first_day <= timezone.localdate() <= min(period.last_day, period.declaration.ends)
    )


def quotable() -> list[Price]:
    """Every public price: those in force, then those not yet applied, then other periods'."""
    prices = [p for p in other_prices() + period_prices() if None not in map(p.value, TERMS)]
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
