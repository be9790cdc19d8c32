"""A formula component's inputs. Its rules are that every formula can be worked out."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from formulas.calculations.evaluation import Evaluation
from formulas.calculations.names import Names
from formulas.calculations.plan import Plan
from formulas.calculations.rows import Check, Column, Formula, TableRow, Value, folded
from formulas.calculations.specs import in_unit, read_dollars
from workings import Problem, Refusal

OPTIONAL: dict[str, Any] = {"default": [], "always_in_workbook": True}


class FormulaInputs(Inputs):
    values: list[Value] = fields.table(
        Value,
        "Values",
        "The numbers that formulas use, typed or linked.",
        key=["name"],
        result_heading="Read as",
        **OPTIONAL,
    )
    formulas: list[Formula] = fields.table(
        Formula, "Formulas", "Each is a figure, which other formulas and components can use. "
        "Their order does not matter.", key=["name"], result_heading="Value", **OPTIONAL,
    )  # fmt: skip
    checks: list[Check] = fields.table(
        Check,
        "Checks",
        "One that fails is published as a finding.",
        key=["name"],
        result_heading="Result",
        **OPTIONAL,
    )
    columns: list[Column] = fields.table(
        Column, "Columns", "For a table, such as a yearly account or a price list. Each column "
        "is typed in or calculated.", key=["name"], result_heading="First … last", **OPTIONAL,
    )  # fmt: skip
    rows: list[TableRow] = fields.table(
        TableRow, "Rows", "The table's rows in order, with the numbers of its typed columns.",
        key=["table", "row"], **OPTIONAL,
    )  # fmt: skip
    year: str | None = fields.year(
        "Year being decided", "The row that THISYEAR takes.",
        default=None, from_version=True,
    )  # fmt: skip
    dollars: str | None = fields.text(
        "Dollars", "What the amounts are in: nominal, or real and a base year, as in real "
        "2024-25. Left blank, they are in those of the linked figures.",
        default=None, read=read_dollars,
    )  # fmt: skip

    _unit_problems: list[Problem] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _give_units(self) -> Self:
        for index, value in enumerate(self.values):
            self._give_unit(f"values/{index}", value, "value", value.unit, None)
        typed = {(folded(c.table), c.typed_in): c for c in self.columns if c.typed_in}
        for index, row in enumerate(self.rows):
            for (table, letter), column in typed.items():
                if table == folded(row.table) and getattr(row, letter) is not None:
                    self._give_unit(f"rows/{index}", row, letter, column.unit, column.places)
        return self

    def _give_unit(
        self, path: str, row: Row, name: str, unit: str | None, places: int | None
    ) -> None:
        try:
            setattr(row, name, in_unit(getattr(row, name), unit, places))
        except Refusal as refusal:
            getattr(row, name).content = None
            self._unit_problems.append(Problem(f"{path}/{name}", str(refusal)))

    @property
    def decided(self) -> str:
        return str(self.year or self.surroundings.year)

    @cached_property
    def evaluation(self) -> Evaluation:
        names = Names(
            {
                "values": self.values,
                "formulas": self.formulas,
                "checks": self.checks,
                "columns": self.columns,
            },
            self.rows,
        )
        return Evaluation(Plan(names, self.decided))

    def rules(self) -> Iterator[Problem]:
        yield from self._unit_problems
        if not (self.formulas or self.checks or any(c.formula or c.total for c in self.columns)):
            yield Problem("formulas", "This is needed: a formula, a check or a calculated column.")
        yield from self.evaluation.problems
