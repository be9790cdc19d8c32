"""What the editor shows as formulas are typed: each one's value, and the names to complete."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from determinations.core.calculating.kinds import Aids
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.links import Links, Raw
from determinations.core.inputs.table_spec import tables_of
from formulas.calculations.evaluation import Evaluation
from formulas.calculations.functions import FUNCTIONS, TRUTHS
from formulas.calculations.inputs import FormulaInputs
from formulas.calculations.names import Defined, year_in
from formulas.calculations.rows import Column, label_of
from workings import Refusal
from workings.record import Record

FORMULA_CELLS = ("formulas/formula", "checks/test", "columns/formula")


def aids(raw: Raw, record: Record | None, links: Links | None = None) -> Aids:
    """A row that cannot be read is left out, and only what depends on it lacks a value."""
    links = links or Links({}, _no_files)
    kept = {name: dict(_readable(name, raw.get(name), links)) for name in tables_of(FormulaInputs)}
    given = {name: list(rows.values()) for name, rows in kept.items()}
    # Without one of its rows, every total of a table would be wrong.
    if len(given["rows"]) != len(_listed(raw.get("rows"))):
        given["rows"] = []
    inputs = FormulaInputs.model_validate(given, context=links)
    inputs.surroundings.year = year_in(str(raw.get("year") or links.year))
    worked, values, words, headings = inputs.evaluation, {}, [], dict[str, list[str]]()
    for defined in worked.plan.names.defined.values():
        row, (table, _, index) = defined.row, defined.path.partition("/")
        shown = _shown(worked, defined)
        values[f"{table}/{list(kept[table])[int(index)]}"] = shown
        words.append((row.name, ": ".join(filter(None, [label_of(row), shown]))))
        if isinstance(row, Column) and row.typed_in:
            heading = f"{label_of(row)} ({row.unit})" if row.unit else label_of(row)
            headings.setdefault(row.typed_in, []).append(heading)
    words += [(f"{name}(", f.arguments) for name, f in FUNCTIONS.items() if name not in TRUTHS]
    return Aids(
        {path: shown for path, shown in values.items() if shown},
        dict.fromkeys(FORMULA_CELLS, words),
        {f"rows/{at}": f"{at.upper()}: {' or '.join(named)}" for at, named in headings.items()},
    )


def _no_files(dataset: str) -> DatasetFiles:
    raise Refusal("Files are not read here.")


def _listed(rows: Any) -> list[Any]:
    return rows if isinstance(rows, list) else []


def _readable(table: str, rows: Any, links: Links) -> Iterator[tuple[int, Raw]]:
    model = tables_of(FormulaInputs)[table].row
    for index, row in enumerate(_listed(rows)):
        try:
            model.model_validate(row, context=links)
        except ValidationError:
            continue
        yield index, row


def _shown(worked: Evaluation, defined: Defined) -> str:
    """A column shows its first value and its last."""
    table = worked.plan.names.table_of(defined)
    places = [None] if table is None else list(dict.fromkeys([0, len(table.rows) - 1]))
    found = [worked.quantity((defined.key, place)) for place in places]
    known = [quantity for quantity in found if quantity is not None]
    if len(known) < len(found):
        return ""
    if known[0].kind == "check":
        return "Pass" if known[0].value else "Fail"
    return " … ".join(map(str, known))
