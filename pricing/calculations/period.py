"""The years of a regulatory period, and which of them is being decided."""

from collections.abc import Iterator, Sequence
from typing import Any

from determinations.core.calculating.corrections import VERSION_YEAR
from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.yearly import Dated
from marketdata.years import Year
from pricing.calculations.corrections import in_force
from workings import Problem


def start_of(year: str) -> int:
    return Year(year).start


def later(year: str, count: int = 1) -> Year:
    return Year(year).later(count)


def status(year: str, decided: str) -> str:
    """What stands beside a year in a table."""
    if year == decided:
        return "This decision"
    return "Indicative" if year > decided else "Earlier year"


def chart_label(year: str, decided: str) -> str:
    """A year as a chart names it."""
    return f"{year} (indicative)" if year > decided else year


def decision_year(left_blank: str) -> Any:
    help = f"Later years are indicative. Left blank, the version's year or else {left_blank}."
    return fields.year("Year being decided", help, default=None, from_version=True)


def version_year(inputs: Inputs, rows: Sequence[Dated]) -> Year | None:
    """The version's year, if it is one of these rows'."""
    year = inputs.surroundings.year
    listed = any(row.year == year for row in rows)
    return Year(year) if listed and in_force(VERSION_YEAR, inputs) else None


def decision_problems(decided: str | None, rows: Sequence[Dated]) -> Iterator[Problem]:
    years = [row.year for row in rows]
    if decided and decided not in years:
        yield Problem("decision_year", f"This must be a year from {min(years)} to {max(years)}.")
