"""The form control for a table: a grid of cells, a block pasted from Excel, or files."""

import csv
import io
from typing import Any

from determinations.core.inputs.table_spec import MOST_ROWS, Rows, check_length
from determinations.editing.link_names import LinkNames
from determinations.pages.forms.controls import BLANK, Control, Posted, SourceControl, control_for
from marketdata.errors import Question, ReadError
from marketdata.files import File
from marketdata.tables import Table, read_pasted, read_tables

# A longer table is edited as a block of text, which browsers handle far better than inputs.
MOST_GRID_ROWS = 60
FEWEST_SHOWN = 5
Cells = dict[str, Control]


class Grid(Control):
    widget = "grid"
    spec: Rows

    def __init__(self, spec: Rows, name: str, link_names: LinkNames) -> None:
        super().__init__(spec, name, link_names)
        self.rows: list[Cells] = []
        self.source = SourceControl(spec, name, link_names)
        self.spare = 1
        # For each row, the index that it had when the form was opened, if it was there then.
        self.origins: list[int | None] = []

    @property
    def is_long(self) -> bool:
        return len(self.rows) > MOST_GRID_ROWS and not self.spec.file_columns

    def shown_rows(self) -> list[Cells]:
        fewest = FEWEST_SHOWN if self.spec.required else 2
        count = max(len(self.rows) + self.spare, fewest)
        return self.rows + [self._row(index) for index in range(len(self.rows), count)]

    @property
    def origins_text(self) -> str:
        return ",".join("" if origin is None else str(origin) for origin in self.origins)

    @property
    def typed_over(self) -> dict[int, int]:
        return {new: old for new, old in enumerate(self.origins) if old is not None}

    def block(self) -> str:
        """What the paste box holds: a block that was refused, or the whole of a long table."""
        if self.text or not self.is_long:
            return self.text
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerow(spec.heading for spec in self.spec.columns.values())
        writer.writerows([cell.text for cell in row.values()] for row in self.rows)
        return text.getvalue()

    def load(self, raw: Any) -> None:
        self.source.load(raw)
        self.rows = []
        for values in raw if isinstance(raw, list) else []:
            row = self._append()
            for column, value in values.items():
                row[column].load(value)
        self.origins = list(range(len(self.rows)))

    def bind(self, posted: Posted) -> None:
        origins = dict(enumerate(posted.data.get(f"{self.name}.origins", "").split(",")))
        count = posted.data.get(f"{self.name}.rows", "")
        for index in range(
            min(int(count), MOST_ROWS) if count.isdecimal() and len(count) < 9 else 0
        ):
            row = self._row(index)
            for cell in row.values():
                cell.bind(posted)
            if any(cell.errors or not cell.is_blank for cell in row.values()):
                self._rename(row, len(self.rows))
                self.rows.append(row)
                origin = origins.get(index, "")
                self.origins.append(int(origin) if origin.isdecimal() and len(origin) < 9 else None)
        if posted.data.get("more") == self.name:
            self.spare += FEWEST_SHOWN
        self.text = posted.data.get(f"{self.name}.paste", "").strip("\r\n")
        self.source.bind_choice(posted)
        try:
            if files := self.source.questions.bind(self.name, posted.data, posted.files):
                self._take_files(files, posted)
            elif self.text.strip():
                with self.source.questions.catching():
                    self._take_block(posted)
            if self.source.text and self.rows:
                raise ReadError("This has both typed rows and another source. Clear one of them.")
        except ReadError as error:
            self.errors.append(str(error))

    def value(self) -> Any:
        if (source := self.source.value()) is not BLANK:
            return source
        rows = [{column: cell.value() for column, cell in row.items()} for row in self.rows]
        return [{c: v for c, v in row.items() if v is not BLANK} for row in rows] or BLANK

    def _take_block(self, posted: Posted) -> None:
        answers = self.source.questions.answers
        table = read_pasted(self.text, self.spec.headings(), list(self.spec.columns), answers)
        positions = self.spec.match(table)
        check_length(len(table))
        rows = [self._row(index) for index in range(len(table))]
        for row, (_, cells) in zip(rows, table.rows(), strict=True):
            for column, position in positions.items():
                row[column].text = _as_typed(table, row[column], cells[position])
        self.rows, self.origins, self.text = rows, [], ""
        posted.warnings += table.remarks()

    def _take_files(self, files: list[File], posted: Posted) -> None:
        if self.spec.bulk or self.spec.reader:
            self.source.take(files, posted.who)
            self.rows = []
        else:
            with self.source.questions.catching():
                tables = self.spec.pick_sheets(read_tables(files, self.source.questions.answers))
                self.load(self.spec.from_tables(tables))
            self.source.text = ""
            posted.warnings += [remark for table in tables for remark in table.remarks()]
        self.origins, self.text = [], ""

    def _append(self) -> Cells:
        self.rows.append(self._row(len(self.rows)))
        return self.rows[-1]

    def _row(self, index: int) -> Cells:
        row = {c: control_for(spec, "", self.link_names) for c, spec in self.spec.columns.items()}
        self._rename(row, index)
        return row

    def _rename(self, row: Cells, index: int) -> None:
        for column, cell in row.items():
            cell.name = f"{self.name}.{index}.{column}"


def _as_typed(table: Table, cell: Control, text: str) -> str:
    """A pasted cell as it would be typed. One that does not read keeps its text and its place."""
    try:
        if text and cell.choices:
            return cell.spec.to_text(cell.spec.from_text(text))
        return cell.spec.respell(table, text) if text else ""
    except Question:
        raise
    except ReadError:
        return text
