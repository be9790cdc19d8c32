"""Write a stored formula out, with brackets only where they are needed."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal

from workings.operations import ADDITION, CALL, MULTIPLICATION, NEGATION, OPERATIONS, Operation
from workings.record import Formula


class Notation(ABC):
    """One way to write formulas: in words, in symbols, in numbers or for Excel."""

    @abstractmethod
    def node(self, node: str) -> str: ...

    @abstractmethod
    def constant(self, value: Decimal, label: str) -> str: ...

    @abstractmethod
    def template(self, operation: Operation) -> str: ...

    @abstractmethod
    def pool(self, name: str, arguments: Sequence[Formula]) -> str:
        """The argument list of the aggregate called `name`."""

    def write(self, formula: Formula) -> str:
        if isinstance(formula, str):
            return self.node(formula)
        name, *arguments = formula
        if name == "constant":
            return self.constant(Decimal(arguments[0]), arguments[1])
        operation = OPERATIONS[name]
        if operation.aggregate:
            return self.template(operation).format(self.pool(name, arguments))
        written = [self._argument(operation, a, first=i == 0) for i, a in enumerate(arguments)]
        return self.template(operation).format(*written)

    def _argument(self, outer: Operation, formula: Formula, *, first: bool) -> str:
        text = self.write(formula)
        if outer.precedence == CALL:
            return text
        leaf = isinstance(formula, str) or formula[0] == "constant"
        inner = CALL if leaf else OPERATIONS[formula[0]].precedence
        chained = first and outer.precedence in (ADDITION, MULTIPLICATION)
        if chained:
            bare = inner >= outer.precedence
        else:
            # Excel reads -A1^2 as (-A1)^2, so a sign under another operator is always bracketed.
            signed = text.startswith(("-", "−"))
            bare = not signed and inner > outer.precedence
            bare = bare and (outer.precedence != NEGATION or inner == CALL)
        return text if bare else f"({text})"
