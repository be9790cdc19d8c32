"""The part of a scenario's form that names a row to add. Its other cells then have boxes."""

from dataclasses import dataclass, field

from django.http import QueryDict

from determinations.core.inputs.flat import row_name, row_names
from determinations.core.inputs.links import Links, Raw
from determinations.core.inputs.table_spec import Rows
from determinations.core.inputs.typed_text import BLANK, read_text
from determinations.models import Component
from workbench.options.resolving import open_tables
from workings import Refusal


@dataclass
class NewRow:
    """A box for each column that names a row of one table."""

    table: str
    spec: Rows
    rows: list[Raw]
    # What was typed, by column.
    texts: dict[str, str] = field(default_factory=dict)
    error: str = ""

    @property
    def boxes(self) -> list[tuple[str, str, str]]:
        """Each one's name, label and text."""
        return [
            (f"new.{self.table}.{c}", self.spec.columns[c].heading, self.texts.get(c, ""))
            for c in self.spec.key
        ]

    def read(self, data: QueryDict, links: Links) -> Raw | None:
        """None if nothing was typed, or if there is an `error`."""
        self.texts = {c: data.get(f"new.{self.table}.{c}", "").strip() for c in self.spec.key}
        if not any(self.texts.values()):
            return None
        row = {}
        for column, text in self.texts.items():
            spec = self.spec.columns[column]
            try:
                if (value := read_text(spec, text)) is not BLANK:
                    spec.parse(value, links)
                    row[column] = value
                elif spec.required:
                    raise Refusal("This is needed.")
            except (Refusal, ValueError) as error:
                self.error = f"{spec.label}: {error}"
                return None
        name = row_name(self.spec, row)
        if name.casefold() in map(str.casefold, row_names(self.spec, self.rows)):
            self.error = f"There is a row for {name} already."
        return None if self.error else row


def new_rows_for(component: Component) -> list[NewRow]:
    tables = open_tables(component).items()
    return [NewRow(name, spec, component.inputs.get(name) or []) for name, spec in tables]
