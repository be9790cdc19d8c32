"""A period's first year, which has no side constraint and nothing in its cap to build one from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.links import Links
from determinations.core.inputs.specs import Number
from workings import Quantity, Refusal

READING = (
    "The side constraint compares two years of one regulatory period, so it does not apply in "
    "the first."
)


def is_first(period_year: Quantity | None) -> bool:
    return period_year is not None and period_year.value == 1


@dataclass(kw_only=True, eq=False)
class _ForTheLimit(Number):
    """Its link may lead nowhere in a year with no limit, and so can stay for the years after."""

    def parse_in_row(self, raw: Any, links: Links, row: Mapping[str, Any]) -> Any:
        try:
            return super().parse_in_row(raw, links, row)
        except Refusal:
            year = row.get("period_year")
            unused = row.get("side_constraint") is False or (year is not None and year.content == 1)
            if unused and _leads_nowhere(raw, links):
                return None
            raise


def _leads_nowhere(raw: Any, links: Links) -> bool:
    if (
        not isinstance(raw, dict)
        or set(raw) != {"from", "figure"}
        or not isinstance(raw["figure"], str)
    ):
        return False
    return raw["figure"] not in links.component(raw["from"]).record.figures


def for_the_limit(declared: Any) -> Any:
    """A number's field again, as one that only the side constraint uses."""
    (spec,) = declared.metadata
    return fields.declare(_ForTheLimit(**vars(spec)))
