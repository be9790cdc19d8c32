"""How a component's form is laid out: the essentials first, and what each grid's script needs."""

from typing import Any

from determinations.core.inputs.table_spec import MOST_ROWS
from determinations.core.inputs.yearly import Yearly
from determinations.pages.forms.component import ComponentForm
from determinations.pages.forms.controls import Control
from determinations.pages.forms.grid import Grid
from determinations.runs.graph import Graph

# It is not worth a click to put fewer inputs than this out of sight.
FEWEST_FOLDED = 5


def arrange(form: ComponentForm) -> tuple[list[Control], list[Control]]:
    """The controls to show, and those to fold away: optional, unused and seldom needed."""
    folded = [
        control
        for name, control in form.controls.items()
        if control.is_blank
        and not (control.spec.required or control.errors or name in form.kind.essentials)
    ]
    if len(folded) < FEWEST_FOLDED:
        folded = []
    return [control for control in form.controls.values() if control not in folded], folded


def grids(graph: Graph, form: ComponentForm) -> dict[str, Any]:
    return {
        name: {
            "label": control.label,
            "required": control.spec.required,
            "mostRows": MOST_ROWS,
            "columns": [_column(control, column) for column in control.spec.columns],
            "headings": list(control.spec.headings()),
            "result": control.spec.result_heading,
            "period": period_for(graph, form, control),
        }
        for name, control in form.controls.items()
        if isinstance(control, Grid) and not control.spec.file_columns
    }


def _column(grid: Grid, name: str) -> dict[str, Any]:
    table, spec = grid.spec, grid.spec.columns[name]
    return {
        "name": name,
        "label": spec.label,
        "unit": spec.heading.removeprefix(spec.label).strip(" ()"),
        "help": spec.help,
        "numeric": spec.numeric,
        "choices": spec.options,
        "required": spec.required,
        "default": Control(spec, name, grid.link_names).default_text,
        "key": name in table.key,
        # Filling down counts on, where each row is one year or quarter.
        "series": list(table.key) == [name] and name in ("year", "quarter"),
    }


def period_for(graph: Graph, form: ComponentForm, grid: Grid) -> dict[str, Any] | None:
    """The years of another component's table of the same name. Linked components come first."""
    if not issubclass(grid.spec.holder, Yearly):
        return None
    linked = graph.linked.get(form.key, [])
    for key in [*linked, *graph.order]:
        rows = graph.components[key].inputs.get(grid.name) if key in graph.components else None
        if key != form.key and isinstance(rows, list) and rows and all("year" in r for r in rows):
            years = list(dict.fromkeys(str(row["year"]) for row in rows))
            return {"title": graph.components[key].title, "years": years, "linked": key in linked}
    return None


def fill_in_years(graph: Graph, form: ComponentForm) -> None:
    """An empty table starts with the years of a component that this one links to."""
    for control in form.controls.values():
        if isinstance(control, Grid) and control.is_blank and control.spec.required:
            period = period_for(graph, form, control)
            if period and period["linked"]:
                control.type_rows([{"year": year} for year in period["years"]])
