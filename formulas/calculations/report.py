"""A formula component's result: its figures, tables and answer."""

from collections.abc import Sequence

from formulas.calculations.evaluation import Evaluation
from formulas.calculations.inputs import FormulaInputs
from formulas.calculations.names import Table, year_in
from formulas.calculations.resolving import Key
from formulas.calculations.rows import TOTALS, Check, Formula, label_of
from workings import Quantity, Refusal, Result
from workings.refusal import Pending

MOST_HEADLINES = 3


def calculate(inputs: FormulaInputs) -> Result:
    result, worked = Result(), inputs.evaluation
    plan, record = worked.plan, result.record
    if worked.problems:
        raise Refusal(worked.problems)
    result.applies_to(dollars=inputs.dollars or "", year=inputs.decided)
    for key in plan.order:
        cell, quantity = plan.cells[key], worked.quantity(key)
        if quantity is None and not cell.is_part:
            raise Pending
        if quantity is not None and cell.term:
            result.adopt(quantity, citation=getattr(cell.defined.row, "citation", None) or "")
        elif quantity is not None:
            result.include(quantity)
    written = [cell.id for cell in plan.cells.values() if cell.term]
    record.figures, record.checks = (
        {node.removeprefix(prefix): node for node in written if node.startswith(prefix)}
        for prefix in ("figure/", "check/")
    )
    record.mentions = plan.mentions
    _list(result, worked, inputs.formulas, "Figures", ["Figure", "Value"])
    for table in plan.names.tables.values():
        _table(result, worked, table)
    _list(result, worked, inputs.checks, "Checks", ["Check", "Result"])
    _say(result, worked, inputs)
    for warning in worked.warnings.values():
        result.warn(warning)
    for row in inputs.values:
        # After rolling forward, a link to one year's figure still points at that year.
        if inputs.decided and (year := row.value.scope.year) not in ("", inputs.decided):
            result.warn(
                f"{row.name} is linked to a figure for {year}, and this is for {inputs.decided}."
            )
    _doubt_mixed_dollars(result, inputs)
    return result


def _list(
    result: Result,
    worked: Evaluation,
    rows: Sequence[Formula | Check],
    title: str,
    headings: list[str],
) -> None:
    if rows:
        cells = [[label_of(row), worked.quantity((row.name.casefold(), None))] for row in rows]
        result.table(title, headings, cells)


def _table(result: Result, worked: Evaluation, table: Table) -> None:
    rows = [
        [row.row, *(worked.quantity((column.key, index)) for column in table.columns)]
        for index, row in enumerate(table.rows)
    ]
    for total, word in TOTALS.items():
        wanted = [getattr(column.row, "total", None) == total for column in table.columns]
        if any(wanted):
            feet = (worked.quantity((column.key, "total")) for column in table.columns)
            rows.append([word, *(q if has else None for q, has in zip(feet, wanted, strict=True))])
    first = "Year" if all(year_in(row.row) for row in table.rows) else "Row"
    result.table(
        table.title or f"By {first.lower()}",
        [first, *(label_of(c.row) for c in table.columns)],
        rows,
    )


def _headlines(worked: Evaluation, inputs: FormulaInputs) -> list[Key]:
    """Those that staff chose, or else the formulas that no other uses, or else a table's last."""
    if chosen := [(row.name.casefold(), None) for row in inputs.formulas if row.headline]:
        return list(chosen)
    cells = worked.plan.cells
    figures = {
        key: cell
        for key, cell in cells.items()
        if cell.term and not isinstance(cell.defined.row, Check)
    }
    used = {key for cell in figures.values() if cell.term for key, _ in cell.term.keys()}  # noqa: SIM118
    own: list[Key] = [(r.name.casefold(), None) for r in inputs.formulas if r.headline is None]
    totals = [key for key in figures if key[1] == "total"]
    in_rows = [key for key in figures if isinstance(key[1], int)]
    this_year = [key for key in in_rows if inputs.decided and cells[key].year == inputs.decided]
    final = [key for key in own if key not in used]
    return (final or totals or this_year[-1:] or in_rows[-1:])[:MOST_HEADLINES]


def _say(result: Result, worked: Evaluation, inputs: FormulaInputs) -> None:
    for key in _headlines(worked, inputs):
        figure = worked.quantity(key)
        assert isinstance(figure, Quantity)
        result.headline(figure)
        result.say(f"{figure.label}{',' * (', ' in figure.label)} is ", figure, ".")
    for check in inputs.checks[:MOST_HEADLINES] if not result.record.headlines else ():
        outcome = worked.quantity((check.name.casefold(), None))
        assert isinstance(outcome, Quantity)
        result.say(f"{outcome.label}: ", outcome, ".")


def _doubt_mixed_dollars(result: Result, inputs: FormulaInputs) -> None:
    """Links are checked against the component's own dollars, so this covers one that has none."""
    bases = sorted({n.scope.dollars for n in result.record.nodes.values() if n.link} - {""})
    if bases[1:] and not inputs.dollars:
        result.record.doubts["dollars/dollars"] = (
            f"It links to figures in {bases[0]} dollars and in {bases[1]} dollars. Say which its "
            "own are in."
        )
