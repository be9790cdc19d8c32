from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from determinations.core.inputs import fields
from determinations.core.inputs.linked_numbers import CONVERSION
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.outputs import CPI_SERIES
from determinations.core.inputs.yearly import Yearly, sequence_problems
from marketdata import years
from marketdata.spelling import quoted
from pricing.calculations import carried, indexation, period, terms
from pricing.calculations.corrections import NEAR_NAMES, in_force
from pricing.calculations.cpi import USUAL_METHOD, Index, IndexNumber, base_problems
from pricing.calculations.indexation import Indexation
from pricing.calculations.names import name_key, respelt
from workings import Problem, Quantity
from workings.conversion import ANY, factor
from workings.units import DOLLARS

FOR_A_SERVICE = f"$/{ANY}"
ROUNDING = {"none": "Not rounded", "cent": "To the cent"}


class CpiYear(Row):
    year: years.Year = fields.year("Year", "A year after the first, such as 2020-21.")
    cpi_change: Quantity = terms.cpi_change("The change in the index, or a forecast of it.")


class Price(Row):
    service: str = fields.text("Service", "Such as a meter test or a street light.")
    year: years.Year = fields.year("Year", "Each service's years run in order.")
    cap: Quantity | None = fields.number(
        "First cap",
        DOLLARS,
        "In the service's first year only.",
        default=None,
        ge=0,
        symbol="c",
        measured_in=FOR_A_SERVICE,
    )
    x: Quantity = terms.x_factor("The service's own. Its first year uses none.", "0")
    adjustment: Quantity = terms.amount(
        "Adjustment", "Added after escalation.", "A", measured_in=FOR_A_SERVICE
    )
    price: Quantity | None = fields.number(
        "Price",
        DOLLARS,
        "The price to test, excluding GST.",
        default=None,
        ge=0,
        symbol="p",
        measured_in=FOR_A_SERVICE,
    )


def linked_units(rows: Iterable[Price]) -> list[str]:
    """The units that one service's linked amounts bring with them. Typed amounts have none."""
    cells = (
        cell for row in rows for cell in (row.cap, row.adjustment, row.price) if cell is not None
    )
    return list(
        dict.fromkeys(c.scope.unit for c in cells if c.scope.unit not in ("", FOR_A_SERVICE))
    )


class PriceCapInputs(Inputs):
    rounding: str = fields.choice(
        "Rounding", "Whether each cap is rounded before the next is built on it.", ROUNDING,
        default="none",
    )  # fmt: skip
    years: Yearly[CpiYear] = fields.yearly(
        CpiYear, "CPI changes", "One for each year after the first, typed or from a revenue cap.",
         default=[], takes=CPI_SERIES,
    )  # fmt: skip
    prices: list[Price] = fields.table(
        Price, "Services", "A row for each year of each service.", key=["service", "year"]
    )
    cpi: list[IndexNumber] = indexation.index_field()
    cpi_method: str | None = indexation.method_field(None)
    forecast_cpi: Quantity | None = indexation.forecast_field()
    decision_year: str | None = period.decision_year("the last year with a price, or with a cap")
    carried_over: list[carried.Carried] = carried.field()

    @property
    def decided(self) -> str:
        priced = [row for row in self.prices if row.price is not None]
        return (
            self.decision_year
            or period.version_year(self, self.prices)
            or max(row.year for row in priced or self.prices)
        )

    @cached_property
    def indexation(self) -> Indexation:
        index = Index(self.cpi, self.cpi_method or USUAL_METHOD)
        return Indexation(index, self.forecast_cpi, self.decided)

    def services(self) -> list[list[tuple[int, Price]]]:
        """Each service's rows, with their indexes."""
        services = defaultdict(list)
        for index, row in enumerate(self.prices):
            services[name_key(row.service)].append((index, row))
        return list(services.values())

    def rules(self) -> Iterator[Problem]:
        yield from self.years.problems("years")
        yield from period.decision_problems(self.decision_year, self.prices)
        named = [(f"prices/{n}/service", "", row.service) for n, row in enumerate(self.prices)]
        if in_force(NEAR_NAMES, self) and (faults := list(respelt(named))):
            yield from faults
            return
        yield from base_problems(self.cpi)
        for rows in self.services():
            yield from list(sequence_problems("prices", rows)) or self._problems(rows)

    def _problems(self, rows: list[tuple[int, Price]]) -> Iterator[Problem]:
        (start, first), *later = rows
        if first.cap is None:
            yield Problem(f"prices/{start}/cap", "A service's first year needs its cap.")
        unit, *others = linked_units(row for _, row in rows) or [""]
        unlike = [other for other in others if factor(other, unit) != 1]
        if unlike and CONVERSION not in self.surroundings.uncorrected:
            message = f"This service is linked to amounts in {unit} and in {unlike[0]}. Use one."
            yield Problem(f"prices/{start}/service", message)
        years = {row.year for row in self.years}
        for index, row in later:
            if row.service != first.service:
                message = f"This is written {quoted(first.service)} above. Use one spelling."
                yield Problem(f"prices/{index}/service", message)
            if row.cap is not None:
                message = f"Only the first year, {first.year}, takes a cap. Later ones build on it."
                yield Problem(f"prices/{index}/cap", message)
            if row.year not in years and (self.cpi or self.forecast_cpi is not None):
                yield from self.indexation.problems(f"prices/{index}/year", row.year)
            elif row.year not in years:
                yield Problem(f"prices/{index}/year", f"There is no CPI change for {row.year}.")
