"""A row of the fleet."""

from collections.abc import Iterator
from typing import Any

from numpy.polynomial import Polynomial

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from reserves.calculations.units import PART_HOURS, PER_GJ
from workings import Problem, Quantity, Unit
from workings.units import FACTOR, MW, PER_MWH, PERCENT, WHOLE_DOLLARS

RAMP = Unit("MW/min", 1)
LONGEST_MINIMUM_HOURS = 168


def _optional(label: str, unit: Unit, help: str, **limits: Any) -> Any:
    return fields.number(label, unit, help, default=None, **limits)


def amount(quantity: Quantity | None, blank: float = 0) -> float:
    return blank if quantity is None else float(quantity)


class Generator(Row):
    unit: str = fields.text("Unit", "Its name.")
    owner: str = fields.text("Owner", "The provider, or another participant.")
    min_mw: Quantity = fields.number("Minimum", MW, "Its lowest stable output.", ge=0)
    max_mw: Quantity = fields.number("Maximum", MW, "Net of any private load.", gt=0)
    fuel: str | None = fields.text("Fuel", "Blank only if it takes no heat.", default=None)
    no_load_gj: Quantity = fields.number(
        "No-load heat", Unit("GJ/h", 0), "Heat taken whenever it is on.", ge=0
    )
    heat_rate: Quantity = fields.number(
        "Heat rate", Unit("GJ/MWh", 2), "Marginal: the heat curve's term in MW.", ge=0
    )
    heat_square: Quantity | None = _optional(
        "Heat curve square", Unit("GJ/h per MW²", 4), "The heat curve's term in MW²."
    )
    heat_cube: Quantity | None = _optional(
        "Heat curve cube", Unit("GJ/h per MW³", 6), "The heat curve's term in MW³."
    )
    transport: Quantity | None = _optional(
        "Transport", PER_GJ, "Added to its own fuel's price.", ge=0
    )
    vom: Quantity | None = _optional("VOM", PER_MWH, "Variable operating and maintenance cost.")
    start_cost: Quantity | None = _optional("Start cost", WHOLE_DOLLARS, "For each start.", ge=0)
    escalation: Quantity | None = _optional(
        "Escalation", FACTOR, "Multiplies a VOM and start cost in an earlier year's dollars.", gt=0
    )
    must_run: bool = fields.flag("Must run", "On whenever it is available.")
    spinning_mw: Quantity | None = _optional(
        "Spinning reserve", MW, "Its maximum response. Another owner's counts as contracted.", ge=0
    )
    rejection_mw: Quantity | None = _optional(
        "Load rejection", MW, "Its maximum response. Only the provider's units give it.", ge=0
    )
    following_raise_mw: Quantity | None = _optional(
        "Following raise", MW, "The most load following that it gives upward.", ge=0
    )
    following_lower_mw: Quantity | None = _optional(
        "Following lower", MW, "The most load following that it gives downward.", ge=0
    )
    slow: bool = fields.flag("Slow", "Its load following counts toward neither other reserve.")
    min_up_hours: Quantity | None = _optional(
        "Minimum up time", PART_HOURS, "Once started.", ge=0, le=LONGEST_MINIMUM_HOURS
    )
    min_down_hours: Quantity | None = _optional(
        "Minimum down time", PART_HOURS, "Once stopped.", ge=0, le=LONGEST_MINIMUM_HOURS
    )
    ramp_up: Quantity | None = _optional("Ramp up", RAMP, "Blank for no limit.", gt=0)
    ramp_down: Quantity | None = _optional("Ramp down", RAMP, "Blank for no limit.", gt=0)
    loss_factor: Quantity | None = _optional(
        "Loss factor", FACTOR, "Divides its running cost in the merit order.", gt=0, le=2
    )
    node: str | None = fields.text("Node", "Left blank, the first.", default=None)
    contingency: str | None = fields.text(
        "Contingency", "Units with the same name here trip together.", default=None
    )
    needs: str | None = fields.text(
        "Needs", "The unit that it cannot run without, as a steam turbine needs its gas turbine.",
        default=None,
    )  # fmt: skip
    trace: str | None = fields.text(
        "Trace", "For wind, solar and landfill gas, which earn certificates.", default=None
    )
    fallback_fuels: list[str] | None = fields.names(
        "Fallback fuels", "What it can burn once its own fuel's limit is reached.", default=None
    )
    private_load_mw: Quantity | None = _optional(
        "Private load", MW, "What the system supplies while this unit is out.", ge=0
    )
    outage_rate: Quantity | None = _optional(
        "Forced outage rate", PERCENT, "The share of time that it is fully out.", ge=0
    )
    repair_hours: Quantity | None = _optional(
        "Time to repair", PART_HOURS, "The mean length of a full outage.", ge="0.5"
    )
    partial_rate: Quantity | None = _optional(
        "Partial outage rate", PERCENT, "The share of time that it is partly out.", ge=0
    )
    partial_mw: Quantity | None = _optional("Partial outage", MW, "The capacity then lost.", ge=0)
    partial_repair_hours: Quantity | None = _optional(
        "Partial time to repair", PART_HOURS, "The mean length of a partial outage.", ge="0.5"
    )
    maintenance_rate: Quantity | None = _optional(
        "Maintenance rate", PERCENT, "The share of days out, besides any given by date.", ge=0
    )

    def heat_curve(self) -> Polynomial:
        """GJ an hour, by MW."""
        terms = (self.no_load_gj, self.heat_rate, self.heat_square, self.heat_cube)
        return Polynomial([amount(term) for term in terms])

    def rules(self) -> Iterator[Problem]:
        if self.min_mw.value > self.max_mw.value:
            message = f"{self.unit}'s minimum, {self.min_mw}, is above its maximum, {self.max_mw}."
            yield Problem("min_mw", message)
            return
        yield from self._heat_problems()
        yield from self._outage_problems()

    def _heat_problems(self) -> Iterator[Problem]:
        curve, low, high = self.heat_curve(), float(self.min_mw), float(self.max_mw)
        if self.fuel is None and curve.coef.any():
            yield Problem("fuel", f"{self.unit} takes heat, so it needs a fuel.")
        if not curve.coef[2:].any():
            return
        column = "heat_cube" if amount(self.heat_cube) < 0 else "heat_square"
        # A cubic's curvature is a straight line, so its two ends settle the matter.
        bent = [mw for mw in (low, high) if curve.deriv(2)(mw) < -1e-12]
        if bent:
            yield Problem(
                column,
                f"{self.unit}'s heat curve is not convex: its marginal heat rate is falling at "
                f"{bent[0]:g} MW. It must not fall between the minimum and the maximum.",
            )
        elif curve(low) < 0 or curve.deriv()(low) < 0:
            yield Problem(column, f"{self.unit}'s heat is negative or falling at its minimum.")

    def _outage_problems(self) -> Iterator[Problem]:
        needs = {
            "outage_rate": ["repair_hours"],
            "partial_rate": ["partial_mw", "partial_repair_hours"],
        }
        for rate, columns in needs.items():
            for column in columns:
                if amount(getattr(self, rate)) and getattr(self, column) is None:
                    yield Problem(column, f"{self.unit} has an outage rate, so this is needed.")
        span = self.max_mw.value - self.min_mw.value
        if self.partial_mw is not None and self.partial_mw.value > span:
            yield Problem("partial_mw", f"This would leave {self.unit} below its minimum.")
