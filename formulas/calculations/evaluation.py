"""Working out every cell of a plan as a `workings` expression."""

from decimal import Decimal
from typing import NamedTuple

from determinations.core.inputs.linked_numbers import as_linked
from formulas.calculations.measures import COMPARISONS, PLAIN, Measure, combined, measure_of
from formulas.calculations.plan import Cell, Plan
from formulas.calculations.resolving import Key, Term
from formulas.calculations.rows import Check
from formulas.calculations.showing import unit_for
from formulas.calculations.syntax import DEEPEST, TOO_DEEP, Fault
from workings import Expr, Problem, Quantity, Refusal
from workings.expressions import Applied, Constant, Unevaluated, choose
from workings.scope import Scope
from workings.units import can_be_held

LOGICAL = {"all", "any", "not"}
# Excel holds numbers up to this power of ten, and down to its inverse.
WIDEST_EXPONENT = 300
ONE, ZERO = Constant(1), Constant(0)


class Worked(NamedTuple):
    """An expression has no value if it has a `fault`, or rests on a cell that has none yet."""

    expr: Expr
    measure: Measure | None = None
    # Whether it is a test, which is true or false. None if a fault elsewhere leaves that unknown.
    is_test: bool | None = False
    # Excel would hold it as TRUE or FALSE, which SUM leaves out and which never equals 1.
    logical: bool = False
    fault: Fault | None = None
    depth: int = 0
    size: int = 1

    def as_number(self) -> "Worked":
        if not self.logical:
            return self
        known = self.expr.content is not None
        expr = choose(self.expr, ONE, ZERO) if known else Unevaluated("when", self.expr, ONE, ZERO)
        return self._replace(expr=expr, logical=False, depth=self.depth + 1)


class Evaluation:
    """Works out every cell that it can, so that one fault hides no other fault or value."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.worked: dict[Key, Worked] = {}
        self._problems = dict(plan.problems)
        # By the path of the formula.
        self.warnings: dict[str, str] = {}
        for key in plan.order:
            self._cell = cell = plan.cells[key]
            self.worked[key] = Worked(Unevaluated("net"), is_test=None)
            try:
                if cell.given is not None:
                    self.worked[key] = _given(cell, cell.given)
                elif cell.term:
                    self.worked[key] = self._calculated(cell, cell.term)
            except Fault as fault:
                where = f"In the row {cell.row}: " if cell.row else ""
                self._problems.setdefault(cell.path, f"{where}{fault}")

    @property
    def problems(self) -> list[Problem]:
        def place(path: str) -> list[str]:
            return [step.rjust(9) if step.isdecimal() else step for step in path.split("/")]

        return [Problem(path, self._problems[path]) for path in sorted(self._problems, key=place)]

    def quantity(self, key: Key) -> Quantity | None:
        expr = self.worked[key].expr if key in self.worked else None
        return expr if isinstance(expr, Quantity) and expr.content is not None else None

    def _calculated(self, cell: Cell, term: Term) -> Worked:
        row, found = cell.defined.row, self._work(term)
        is_check = isinstance(row, Check) and not cell.is_part
        if is_check and found.is_test is False:
            raise Fault("A test must compare two things, as in levy <= ceiling", term.at)
        found = found if is_check else found.as_number()
        value = found.expr.content
        if isinstance(value, Decimal) and not can_be_held(value):
            fault = Fault(_out_of_range(value), term.at)
            found = found._replace(expr=_without_value(found.expr), fault=fault)
        # A part may be in a branch that is not taken, so only the formula using it raises a fault.
        if cell.is_part and found.expr.content is None:
            return found
        if found.fault:
            raise found.fault
        stated = None if cell.is_part else measure_of(getattr(row, "unit", None) or "")
        if stated and (own := found.measure) and own != PLAIN and stated.unlike(own):
            self._warn(f"is said to be in {stated.shown}, but its formula gives {own.shown}")
        unit = unit_for(cell, term, found.expr.content, found.measure)
        quantity = Quantity("check" if is_check else "step", found.expr.content, unit, cell.label)
        quantity.id, quantity.formula, quantity.scope = cell.id, found.expr, Scope(year=cell.year)
        if cell.is_part:
            quantity.note = f"Part of the formula for {row.name}."
        else:
            quantity.symbol = row.name
        measure = stated or (None if found.measure == PLAIN else found.measure)
        return Worked(quantity, measure, found.is_test, logical=is_check)

    def _work(self, term: Term) -> Worked:
        operation = term.operation
        if operation == "cell":
            if (found := self.worked[term.key]).size > 1:
                self.plan.spend(term.at, found.size)
            return found
        if operation in ("number", "truth"):
            return Worked(Constant(term.number), PLAIN, operation == "truth")
        parts = [self._work(part) for part in term.parts]
        if operation in COMPARISONS:
            _refuse_a_chain(term, parts)
        # The parts that stay tests: all of AND's and OR's, and the first of IF's.
        tests = len(parts) if operation in LOGICAL else int(operation == "when")
        parts[tests:] = [part.as_number() for part in parts[tests:]]
        if (depth := 1 + max(part.depth for part in parts)) > DEEPEST:
            raise Fault(TOO_DEEP, term.at)
        measure, unlike = combined(operation, [part.measure for part in parts])
        if unlike:
            verb = "adds" if operation in ("plus", "minus", "net") else "mixes"
            verb = "compares" if operation in COMPARISONS else verb
            self._warn(f"{verb} unlike units: {unlike[0].shown} and {unlike[1].shown}")
        logical = operation in COMPARISONS or operation in LOGICAL
        is_test = logical or (operation == "when" and parts[1].is_test and parts[2].is_test)
        expr, fault = _applied(term, parts)
        return Worked(expr, measure, is_test, logical, fault, depth, 1 + sum(p.size for p in parts))

    def _warn(self, words: str) -> None:
        name = self._cell.defined.row.name
        self.warnings.setdefault(self._cell.path, f"{name} {words}. Nothing is converted.")


def _given(cell: Cell, quantity: Quantity) -> Worked:
    linked = as_linked(quantity)
    linked.label = f"{cell.label}, as linked"
    quantity.label, quantity.symbol = cell.label, cell.defined.row.name
    return Worked(quantity, measure_of(quantity.scope.unit or quantity.unit.symbol))


def _without_value(expr: Expr) -> Expr:
    return Unevaluated(expr.operation, *expr.arguments) if isinstance(expr, Applied) else expr


def _refuse_a_chain(term: Term, parts: list[Worked]) -> None:
    """Excel takes a < b < c to compare TRUE or FALSE with c, which nobody means."""
    for one, other in (parts, parts[::-1]):
        if one.logical and not isinstance(one.expr, Quantity) and other.is_test is False:
            raise Fault("This compares a test with a number. Write AND(a < b, b < c)", term.at)


def _applied(term: Term, parts: list[Worked]) -> tuple[Expr, Fault | None]:
    operation, arguments, needed = term.operation, [part.expr for part in parts], parts
    if operation == "when":
        test = arguments[0].content
        needed = parts[:1] if test is None else [parts[1 if test else 2]]
    if any(part.expr.content is None for part in needed):
        fault = next((part.fault for part in needed if part.fault), None)
        return Unevaluated(operation, *arguments), fault
    if operation == "when":
        return choose(*arguments), None
    try:
        expr = Applied(operation, *arguments)
        if not expr.value or abs(expr.value.adjusted()) <= WIDEST_EXPONENT:
            return expr, None
        message = _out_of_range(expr.value)
    except Refusal:
        message = _why_undefined(operation, [argument.value for argument in arguments])
    return Unevaluated(operation, *arguments), Fault(message, term.at)


def _out_of_range(value: Decimal) -> str:
    return f"This is too {'large' if abs(value) > 1 else 'small'} to be right"


def _why_undefined(operation: str, values: list[Decimal]) -> str:
    first, last = values[0], values[-1]
    if operation == "divide" or (operation, first) == ("npv", -1):
        return "This divides by zero"
    if operation == "power" and not first:
        return "This divides by zero" if last else "Zero to the power of zero has no value"
    if operation == "square_root" or (operation == "power" and first < 0 and last != int(last)):
        return "This takes the root of a negative number"
    if operation.startswith("round"):
        return "This rounds to more places than a number has"
    return "This is too large to be right"
