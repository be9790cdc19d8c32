"""The functions that a formula can call."""

from typing import NamedTuple

from determinations.core.inputs.links import nearest
from formulas.calculations.syntax import Fault, Syntax
from marketdata.spelling import quoted

MANY = 255


class Function(NamedTuple):
    arguments: str
    fewest: int
    most: int
    # Its operation in `workings`. One that only picks a cell has none.
    operation: str = ""

    @property
    def pools(self) -> bool:
        """Whether it takes any number of values, and so can take a whole column."""
        return self.most == MANY


FUNCTIONS = {
    "IF": Function("test, if true, if false", 2, 3, "when"),
    "AND": Function("test, …", 1, MANY, "all"),
    "OR": Function("test, …", 1, MANY, "any"),
    "NOT": Function("test", 1, 1, "not"),
    "MIN": Function("number, …", 1, MANY, "least"),
    "MAX": Function("number, …", 1, MANY, "greatest"),
    "SUM": Function("number, …", 1, MANY, "net"),
    "SUMPRODUCT": Function("column, …", 1, MANY, "net"),
    "AVERAGE": Function("number, …", 1, MANY, "mean"),
    "NPV": Function("rate, cash flow, …", 2, MANY, "npv"),
    "ABS": Function("number", 1, 1, "absolute"),
    "SQRT": Function("number", 1, 1, "square_root"),
    "ROUND": Function("number, places", 2, 2, "round"),
    "ROUNDUP": Function("number, places", 2, 2, "round_up"),
    "ROUNDDOWN": Function("number, places", 2, 2, "round_down"),
    "PREVIOUS": Function("column, value for the first row", 2, 2),
    "FIRST": Function("column", 1, 1),
    "LAST": Function("column", 1, 1),
    "THISYEAR": Function("column", 1, 1),
    "ROW": Function("", 0, 0),
    "TRUE": Function("", 0, 0),
    "FALSE": Function("", 0, 0),
}
TRUTHS = {"TRUE": 1, "FALSE": 0}


def called(call: Syntax) -> Function:
    name = call.name.upper()
    if name not in FUNCTIONS:
        raise Fault(
            unknown(f"There is no function {quoted(call.name)}", name, [*FUNCTIONS]), call.at
        )
    function = FUNCTIONS[name]
    if not function.fewest <= len(call.parts) <= function.most:
        raise Fault(f"Write this as {name}({function.arguments})", call.at)
    return function


def unknown(message: str, name: str, known: list[str]) -> str:
    """The message, with the nearest known name if one is near."""
    hint = nearest(name, known).removeprefix(" Did you mean").removesuffix("?")
    return f"{message}. The nearest is{hint}" if hint else message
