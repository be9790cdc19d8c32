"""One component's figure taken as another's input: as it is, converted, or refused."""

from workings import Quantity, Refusal, constant
from workings.conversion import ANY, factor

# The name of the correction that brought in conversion.
CONVERSION = "converted-links"


def fill_from_link(
    quantity: Quantity, figure: Quantity, wanted: str, *, convert: bool = True
) -> Quantity:
    """Fill an input from a figure, and return the number to calculate with, in the unit `wanted`.

    Where the units differ, the input keeps the figure's and a step converts it.
    """
    quantity.content, quantity.link = figure.value, figure.link
    if not convert:
        quantity.scope = figure.scope
        return _unconverted(quantity, figure)
    given, unit = figure.scope.unit or figure.unit.symbol, quantity.unit
    ratio = factor(given, wanted)
    if ratio is None:
        raise Refusal(
            f"This is {_in(wanted)}, and the linked figure, {figure.label}, is {_in(given)}. "
            "One cannot be converted to the other."
        )
    scope = figure.scope._replace(unit=quantity.scope.unit)
    if wanted.endswith(f"/{ANY}") and "/" in given:
        # The input is for whatever the figure is for, which later links need to know.
        scope = scope._replace(unit=wanted.removesuffix(ANY) + given.partition("/")[2])
    if ratio == 1:
        quantity.scope = scope
        return quantity
    quantity.unit, quantity.scope = figure.unit, figure.scope
    formula = quantity * constant(ratio, f"(from {_symbol(given)} to {_symbol(wanted)})")
    converted = Quantity("step", formula.value, unit, quantity.label, quantity.symbol)
    converted.formula, converted.scope = formula, scope
    converted.note = f"The linked figure is converted from {_symbol(given)} to {_symbol(wanted)}."
    return converted


def as_linked(quantity: Quantity) -> Quantity:
    """The input itself, where `quantity` may be its conversion."""
    return next(quantity.formula.quantities()) if quantity.formula is not None else quantity


def _unconverted(quantity: Quantity, figure: Quantity) -> Quantity:
    """As links were before the correction, which only `verify` asks for."""
    if figure.unit.differs_from(quantity.unit):
        quantity.note = (
            f"This is in {quantity.unit.symbol}, but is linked to a figure in "
            f"{figure.unit.symbol}. Nothing is converted."
        )
    return quantity


def _symbol(unit: str) -> str:
    return unit.removesuffix("/*")


def _in(unit: str) -> str:
    return f"in {_symbol(unit)}" if unit else "a bare number"
