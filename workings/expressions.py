"""Expression trees over named quantities. Each is evaluated as it is built."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal, DecimalException

from workings.operations import OPERATIONS, Value, branch, evaluate
from workings.refusal import Pending, Refusal
from workings.scope import UNSCOPED
from workings.units import Unit


class Expr:
    """A number, or a column of numbers, that remembers how it was reached.

    Floats are refused as operands, and so is use in a Python `if`: either would put arithmetic
    outside the workings. Use `when` for a condition that a reader of the workbook could tip.
    """

    __slots__ = ("content",)
    content: Value | None

    def known(self) -> Value:
        if self.content is None:
            raise Pending
        return self.content

    @property
    def value(self) -> Decimal:
        content = self.known()
        if isinstance(content, tuple):
            raise TypeError("a column has values, not one value")
        return content

    @property
    def values(self) -> tuple[Decimal, ...]:
        content = self.known()
        return content if isinstance(content, tuple) else (content,)

    def quantities(self) -> Iterator[Quantity]:
        """The named quantities that this expression uses directly."""
        return iter(())

    def __float__(self) -> float:
        return float(self.value)

    def __bool__(self) -> bool:
        raise TypeError("test `.value` or `is None`, or use when()")

    def __add__(self, other: Operand) -> Expr:
        return Applied("add", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return Applied("add", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return Applied("subtract", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return Applied("subtract", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return Applied("multiply", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return Applied("multiply", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return Applied("divide", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return Applied("divide", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return Applied("power", self, other)

    def __rpow__(self, other: Operand) -> Expr:
        return Applied("power", other, self)

    def __neg__(self) -> Expr:
        return Applied("negate", self)

    def at_most(self, other: Operand) -> Expr:
        return Applied("at_most", self, other)

    def above(self, other: Operand) -> Expr:
        return Applied("above", self, other)


Operand = Expr | Decimal | int


class Constant(Expr):
    """A number that belongs to the method. Its label says what a conversion factor is."""

    __slots__ = ("label",)

    def __init__(self, value: Decimal | int | str, label: str = "") -> None:
        if not isinstance(value, Decimal | int | str):
            raise TypeError(f"a formula takes Decimal or int, not {type(value).__name__}")
        self.content = Decimal(value)
        self.label = label


class Applied(Expr):
    __slots__ = ("arguments", "operation")

    def __init__(self, operation: str, *arguments: Operand) -> None:
        self.operation = operation
        self.arguments = [as_expr(argument) for argument in arguments]
        if OPERATIONS[operation].aggregate and any(
            isinstance(a, Applied) and isinstance(a.content, tuple) for a in self.arguments
        ):
            raise TypeError("name a column with Block.step before pooling it")
        try:
            self.content = evaluate(operation, [a.known() for a in self.arguments])
        except DecimalException:
            raise self._undefined() from None

    def quantities(self) -> Iterator[Quantity]:
        for argument in self.arguments:
            yield from argument.quantities()

    def _undefined(self) -> Refusal:
        dividing = self.operation == "divide"
        culprits = list((self.arguments[1] if dividing else self).quantities())[:4]
        names = "; ".join(quantity.label for quantity in culprits) or "the inputs"
        fault = "would divide by zero" if dividing else "has no value that can be held"
        return Refusal(f"The calculation {fault}. Check: {names}.")


class Unevaluated(Applied):
    """An operation that has no value, such as a division by zero. Only `choose` can take one."""

    __slots__ = ()

    def __init__(self, operation: str, *arguments: Operand) -> None:
        self.operation, self.content = operation, None
        self.arguments = [as_expr(argument) for argument in arguments]


class _Chosen(Applied):
    __slots__ = ()

    def __init__(self, *arguments: Expr) -> None:
        self.operation, self.arguments = "when", list(arguments)
        self.content = arguments[branch(arguments[0].value) or 0].known()


class Quantity(Expr):
    """A named number: an input, a link, a step, or a value that was solved or simulated."""

    __slots__ = (
        "formula", "id", "kind", "label", "link", "note", "rests_on", "scope", "symbol", "unit",
    )  # fmt: skip

    def __init__(
        self, kind: str, content: Value | None, unit: Unit, label: str = "", symbol: str = ""
    ) -> None:
        self.id = ""
        self.kind = kind
        self.content = content
        self.unit = unit
        self.label = label
        self.symbol = symbol
        self.note = ""
        self.formula: Expr | None = None
        self.link: tuple[str, str] | None = None
        self.rests_on: list[Quantity] | None = None
        self.scope = UNSCOPED

    def quantities(self) -> Iterator[Quantity]:
        yield self

    def __str__(self) -> str:
        unit = self.unit.fitted(self.value) if self.kind == "input" and not self.link else self.unit
        return unit.show(self.value)

    def __repr__(self) -> str:
        return f"<{self.id or self.kind} {self.content}>"


def as_expr(operand: Operand) -> Expr:
    return operand if isinstance(operand, Expr) else Constant(operand)


def constant(value: Decimal | int | str, label: str) -> Expr:
    return Constant(value, label)


def when(condition: Expr, yes: Operand, no: Operand) -> Expr:
    """Both branches are evaluated, so both must have a value."""
    return Applied("when", condition, yes, no)


def choose(condition: Expr, yes: Expr, no: Expr) -> Expr:
    """As `when`, for one condition. The branch that is not taken may be `Unevaluated`."""
    return _Chosen(condition, yes, no)


def absolute(value: Expr) -> Expr:
    return Applied("absolute", value)


def square_root(value: Operand) -> Expr:
    return Applied("square_root", value)


def round_half_up(value: Expr, places: int) -> Expr:
    return Applied("round", value, places)


def round_up(value: Expr, places: int) -> Expr:
    """Away from zero. Negative places round to tens, hundreds and so on."""
    return Applied("round_up", value, places)


def round_down(value: Expr, places: int) -> Expr:
    """Toward zero."""
    return Applied("round_down", value, places)


def total(terms: Iterable[Operand]) -> Expr:
    listed = list(terms)
    return Applied("total", *listed) if listed else Constant(0)


def product(terms: Iterable[Operand]) -> Expr:
    listed = list(terms)
    return Applied("product", *listed) if listed else Constant(1)


def mean(terms: Iterable[Operand]) -> Expr:
    return Applied("mean", *terms)


def deviation(terms: Iterable[Operand]) -> Expr:
    """The sample standard deviation (n − 1)."""
    return Applied("deviation", *terms)


def least(*terms: Operand) -> Expr:
    return Applied("least", *terms)


def greatest(*terms: Operand) -> Expr:
    return Applied("greatest", *terms)


def percentile(column: Quantity, share: Operand) -> Expr:
    """Interpolated linearly, as Excel's PERCENTILE.INC is."""
    return Applied("percentile", column, share)
