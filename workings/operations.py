"""Every operation that a formula can hold: what it computes and how it is written."""

import math
import operator
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal, DivisionByZero

Value = Decimal | tuple[Decimal, ...]

# Division leaves noise in the 28th digit. Dropping it keeps a price exactly on its cap passing.
_settle = Context(prec=24).plus
_WIDE = Context(prec=200)
_NOISE = Decimal("1e-24")

COMPARISON, ADDITION, MULTIPLICATION, NEGATION, POWER, SUFFIX, CALL = range(7)


@dataclass(frozen=True)
class Operation:
    """`words` and `excel` are templates over the arguments; an aggregate's take one list."""

    apply: Callable[..., Decimal]
    words: str
    excel: str
    precedence: int = CALL
    aggregate: bool = False


def _compare(test: Callable[[Decimal, Decimal], bool]) -> Callable[[Decimal, Decimal], Decimal]:
    return lambda left, right: Decimal(test(_settle(left), _settle(right)))


def _round(mode: str) -> Callable[[Decimal, Decimal], Decimal]:
    return lambda value, places: _settle(value).quantize(
        Decimal(1).scaleb(-int(places)), mode, _WIDE
    )


def _net(*values: Decimal) -> Decimal:
    """A sum in which terms that cancel leave nothing, so that a repaid balance tests as zero."""
    left = sum(values, Decimal(0))
    return left if abs(left) > max(map(abs, values)) * _NOISE else Decimal(0)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not base and exponent < 0:
        raise DivisionByZero
    return base**exponent


def _present_value(rate: Decimal, *flows: Decimal) -> Decimal:
    return _net(*(flow / (1 + rate) ** period for period, flow in enumerate(flows, 1)))


def _percentile(*values: Decimal) -> Decimal:
    *items, share = values
    items.sort()
    position = share * (len(items) - 1)
    below = int(position)
    above = min(below + 1, len(items) - 1)
    return items[below] + (items[above] - items[below]) * (position - below)


OPERATIONS = {
    "add": Operation(operator.add, "{} + {}", "{}+{}", ADDITION),
    "subtract": Operation(operator.sub, "{} − {}", "{}-{}", ADDITION),
    "multiply": Operation(operator.mul, "{} × {}", "{}*{}", MULTIPLICATION),
    "divide": Operation(operator.truediv, "{} ÷ {}", "{}/{}", MULTIPLICATION),
    "negate": Operation(operator.neg, "−{}", "-{}", NEGATION),
    "power": Operation(_power, "{} ^ {}", "{}^{}", POWER),
    "percent": Operation(lambda value: value / 100, "{}%", "{}%", SUFFIX),
    "plus": Operation(_net, "{} + {}", "{}+{}", ADDITION),
    "minus": Operation(lambda a, b: _net(a, -b), "{} − {}", "{}-{}", ADDITION),
    "net": Operation(_net, "sum({})", "SUM({})", aggregate=True),
    "at_least": Operation(_compare(operator.ge), "{} ≥ {}", "{}>={}", COMPARISON),
    "below": Operation(_compare(operator.lt), "{} < {}", "{}<{}", COMPARISON),
    "equal": Operation(_compare(operator.eq), "{} = {}", "{}={}", COMPARISON),
    "unequal": Operation(_compare(operator.ne), "{} ≠ {}", "{}<>{}", COMPARISON),
    "all": Operation(lambda *v: Decimal(all(v)), "all of({})", "AND({})", aggregate=True),
    "any": Operation(lambda *v: Decimal(any(v)), "any of({})", "OR({})", aggregate=True),
    "not": Operation(lambda test: Decimal(not test), "not({})", "NOT({})"),
    "at_most": Operation(_compare(operator.le), "{} ≤ {}", "{}<={}", COMPARISON),
    "above": Operation(_compare(operator.gt), "{} > {}", "{}>{}", COMPARISON),
    "when": Operation(
        lambda test, yes, no: yes if test else no, "(if {} then {}, otherwise {})", "IF({},{},{})"
    ),
    "absolute": Operation(abs, "|{}|", "ABS({})"),
    "square_root": Operation(Decimal.sqrt, "√({})", "SQRT({})"),
    "round": Operation(_round(ROUND_HALF_UP), "round({}, {} places)", "ROUND({},{})"),
    "round_up": Operation(_round(ROUND_UP), "round up({}, {} places)", "ROUNDUP({},{})"),
    "round_down": Operation(_round(ROUND_DOWN), "round down({}, {} places)", "ROUNDDOWN({},{})"),
    "total": Operation(lambda *v: sum(v, Decimal(0)), "sum({})", "SUM({})", aggregate=True),
    "product": Operation(
        lambda *v: Decimal(math.prod(v)), "product({})", "PRODUCT({})", aggregate=True
    ),
    "mean": Operation(
        lambda *v: Decimal(sum(v)) / len(v), "mean({})", "AVERAGE({})", aggregate=True
    ),
    "least": Operation(lambda *v: min(v), "lowest({})", "MIN({})", aggregate=True),
    "greatest": Operation(lambda *v: max(v), "highest({})", "MAX({})", aggregate=True),
    "deviation": Operation(
        lambda *v: statistics.stdev(v), "standard deviation({})", "STDEV({})", aggregate=True
    ),
    "percentile": Operation(_percentile, "percentile({})", "PERCENTILE({})", aggregate=True),
    # The rate, then a flow at the end of each period.
    "npv": Operation(_present_value, "net present value({})", "NPV({})", aggregate=True),
}


def branch(test: Value) -> int | None:
    """Which argument of `when` a test takes, unless it is a column and may take either."""
    return None if isinstance(test, tuple) else 1 if test else 2


def evaluate(name: str, arguments: Sequence[Value]) -> Value:
    """Apply an operation. An aggregate pools columns; anything else works row by row."""
    operation = OPERATIONS[name]
    lengths = {len(value) for value in arguments if isinstance(value, tuple)}
    if not lengths:
        return operation.apply(*arguments)
    if operation.aggregate:
        return operation.apply(
            *(x for v in arguments for x in (v if isinstance(v, tuple) else [v]))
        )
    (rows,) = lengths
    columns = [value if isinstance(value, tuple) else (value,) * rows for value in arguments]
    return tuple(map(operation.apply, *columns))
