"""The rows of the wholesale cost's tables."""

from collections.abc import Iterator
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from marketdata.billing.windows import EXAMPLE, OTHER_TIMES, read_times
from workings import Problem, Quantity
from workings.units import MW, PERCENT

WHOLE_PERCENT = PERCENT._replace(places=0)
# Each product, and the parameter of the rule that sizes it.
SIZED_BY = {"base": "base_percentile", "peak": "peak_percentile", "cap": "cap_fraction"}


class Obligation(Row):
    quarter: str = fields.quarter("Quarter", "A quarter in which the obligation is triggered.")
    peak_mw: Quantity | None = fields.number(
        "Peak demand",
        MW,
        "The cover required. Left blank, the median of the demand sets' peaks.",
        default=None,
        ge=0,
    )


def _share(label: str, most: int) -> Any:
    help = "In place of the year's."
    return fields.number(label, WHOLE_PERCENT, help, default=None, ge=0, le=most)


def _volume(label: str) -> Any:
    help = "In place of the rule's. 0 holds none."
    return fields.number(label, MW, help, default=None, gt=-1_000_000, lt=1_000_000)


class QuarterRule(Row):
    quarter: str = fields.quarter("Quarter", "A quarter that is hedged differently.")
    base_percentile: Quantity | None = _share("Base percentile", 1)
    peak_percentile: Quantity | None = _share("Peak percentile", 1)
    cap_fraction: Quantity | None = _share("Cap cover", 3)
    base_mw: Quantity | None = _volume("Base volume")
    peak_mw: Quantity | None = _volume("Peak volume")
    cap_mw: Quantity | None = _volume("Cap volume")

    def rules(self) -> Iterator[Problem]:
        given = {name for name, value in self if value is not None}
        if given == {"quarter"}:
            yield Problem("base_mw", "Give this quarter a rule or a volume, or remove its row.")
        for product, parameter in SIZED_BY.items():
            if {parameter, f"{product}_mw"} <= given:
                yield Problem(f"{product}_mw", f"Give a rule for {product} or a volume, not both.")


class Period(Row):
    period: str = fields.text("Period", "Such as Peak.")
    times: str = fields.text("Times", f"Such as “{EXAMPLE}”, or “{OTHER_TIMES}”.", read=read_times)
    tariff: str | None = fields.text(
        "Tariff", "Needed only where tariffs divide the day differently.", default=None
    )

    @property
    def path(self) -> str:
        return f"{self.tariff}/{self.period}" if self.tariff else self.period
