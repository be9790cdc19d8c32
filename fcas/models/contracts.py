"""A declared service, its six-monthly prices, and the contracts and statements under it.

Nothing here is changed except through `fcas.declarations`, `fcas.contracts` and `fcas.statements`.
"""

from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse

from determinations.models import Determination, Version
from fcas.calculations.days import DAY, months_after, show_days
from marketdata.calendar import REGIONS

PLACES = 6
MONTHS_FIXED = 6


def _number(**options: Any) -> models.DecimalField:
    return models.DecimalField(max_digits=12, decimal_places=PLACES, **options)


class Days(models.Model):
    first_day = models.DateField()
    last_day = models.DateField()

    class Meta:
        abstract = True

    @property
    def days(self) -> str:
        return show_days(self.first_day, self.last_day)


class Declaration(Days):
    """The regulation of one seller's raise services. Every buyer under it pays the same price."""

    seller = models.CharField(max_length=200)
    region = models.CharField(max_length=4, choices=REGIONS)
    rescinded_on = models.DateField(null=True)
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-first_day", "-id"]

    def get_absolute_url(self) -> str:
        return reverse("fcas-declaration", args=[self.pk])

    @property
    def title(self) -> str:
        return f"{self.seller}, {self.days}"

    @property
    def ends(self) -> date:
        return min(self.last_day, self.rescinded_on or date.max)

    def next_period(self) -> tuple[date, date] | None:
        """The first and last day of the first period with no price, if any is left."""
        months = MONTHS_FIXED * self.periods.count()
        # Counted from the very first day, so that a short month does not shift later periods.
        first = months_after(self.first_day, months)
        last = months_after(self.first_day, months + MONTHS_FIXED) - DAY
        return (first, min(last, self.last_day)) if first <= self.ends else None


class PricingPeriod(Days):
    """Its price is read from the snapshot of a published version, and is not copied here."""

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="periods")
    version = models.ForeignKey(Version, models.PROTECT, related_name="+")
    component = models.CharField(max_length=80)

    class Meta:
        ordering = ["first_day"]
        constraints = [
            models.UniqueConstraint(fields=["declaration", "first_day"], name="one_price_a_period")
        ]


class Contract(Days):
    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="contracts")
    buyer = models.CharField(max_length=200)
    cap_mw = _number()
    peak_cap_mw = _number(null=True)
    system_requirement_mw = _number()
    ratio_60s = _number()
    ratio_5min = _number()
    quantity_basis = models.CharField(max_length=20)
    # Goes up with every edit, so that a stale form can be told from a fresh one.
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["buyer", "first_day", "id"]

    def get_absolute_url(self) -> str:
        return reverse("fcas-contract", args=[self.pk])

    @property
    def ends(self) -> date:
        return min(self.last_day, self.declaration.ends)

    @property
    def cut_short(self) -> bool:
        return bool(self.ends < self.last_day)


class Cap(models.Model):
    contract = models.ForeignKey(Contract, models.CASCADE, related_name="caps")
    quarter = models.CharField(max_length=7)
    cap_mw = _number()
    peak_cap_mw = _number(null=True)

    class Meta:
        ordering = ["quarter"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "quarter"], name="one_cap_a_quarter")
        ]


class Statement(Days):
    """Ties a contract's days to the determination that settles them."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="statements")
    determination = models.OneToOneField(Determination, models.CASCADE, related_name="+")
    withdrawn = models.BooleanField(default=False)
    # The contract's buyer when this was issued.
    buyer = models.CharField(max_length=200, blank=True)
    # A correction is a new statement for the same days, one revision on from the one it replaces.
    revision = models.PositiveIntegerField(default=1)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")

    class Meta:
        ordering = ["-first_day", "-id"]


class Event(models.Model):
    """One entry in a log. `details` holds [what, before, after] for each difference."""

    declaration = models.ForeignKey(Declaration, models.CASCADE, related_name="events")
    contract = models.ForeignKey(Contract, models.CASCADE, null=True, related_name="events")
    who = models.CharField(max_length=150)
    at = models.DateTimeField(auto_now_add=True)
    action = models.TextField()
    details = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]
