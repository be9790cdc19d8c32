"""The form control for a table: a grid of cells, a block pasted from Excel, or files."""

import csv
import io
import json
from collections import defaultdict
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from pydantic import NonNegativeInt, TypeAdapter, ValidationError

from determinations.core.inputs.table_spec import MOST_ROWS, Rows, check_length
from determinations.editing.link_names import LinkNames
from determinations.editing.marking import Mark
from determinations.pages.forms.blocks import read_block
from determinations.pages.forms.controls import BLANK, Control, Posted, SourceControl, control_for
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.tables import read_tables

# Without JavaScript a longer table is a block of text, which browsers handle better than boxes.
MOST_GRID_ROWS = 60
FEWEST_SHOWN = 5
Cells = dict[str, Control]
# Each row's index when the form was opened, and its text and changed marks by column.
SHEET = TypeAdapter(list[tuple[NonNegativeInt | None, dict[str, str], dict[str, dict[str, Any]]]])
UNREADABLE = "Its rows did not arrive whole. Go back, and save again."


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
        """The whole table, as Excel would copy it."""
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
        # Without JavaScript the rows come as a box for each cell, or as one block.
        block = posted.data.get(f"{self.name}.block")
        if f"{self.name}.rows" in posted.data:
            self._bind_boxes(posted)
        elif block is None:
            self._bind_sheet(posted.data.get(f"{self.name}.cells", "[]"))
        if posted.data.get("more") == self.name:
            self.spare += FEWEST_SHOWN
        pasted = posted.data.get(f"{self.name}.paste", "")
        self.text = (pasted if pasted.strip() else block or "").strip("\r\n")
        self.source.bind_choice(posted)
        typed = self.rows
        try:
            if files := self.source.questions.bind(self.name, posted.data, posted.files):
                self._take_files(files, posted)
            elif self.text.strip():
                with self.source.questions.catching():
                    self._take_block(posted)
            if self.rows is not typed:
                self._keep_secrets(typed)
            if self.source.text and self.rows:
                raise ReadError("This has both typed rows and another source. Clear one of them.")
        except ReadError as error:
            self.errors.append(str(error))

    def _keep_secrets(self, replaced: list[Cells]) -> None:
        """Marks that are not saved yet pass to the rows of the same name, or else to the table."""
        named = defaultdict(list)
        for row in self.rows:
            named[self._name_of(row)].append(row)
        for old in replaced:
            for column in (column for column, cell in old.items() if cell.is_newly_secret):
                for cell in [row[column] for row in named[self._name_of(old)]] or [self]:
                    cell.mark = (cell.mark or Mark()).model_copy(update={"confidential": True})

    def _name_of(self, row: Cells) -> tuple[str, ...]:
        return tuple(row[column].text.casefold() for column in self.spec.key)

    def _bind_boxes(self, posted: Posted) -> None:
        origins = dict(enumerate(posted.data.get(f"{self.name}.origins", "").split(",")))
        for index in range(min(_count(posted.data[f"{self.name}.rows"]) or 0, MOST_ROWS)):
            row = self._row(index)
            for cell in row.values():
                cell.bind(posted)
            self._keep(row, _count(origins.get(index, "")))

    def _bind_sheet(self, text: str) -> None:
        try:
            sheet = SHEET.validate_json(text)
            check_length(len(sheet))
        except (ValidationError, ReadError) as error:
            self.errors.append(str(error) if isinstance(error, ReadError) else UNREADABLE)
            return
        for origin, texts, marks in sheet:
            row = self._row(len(self.rows))
            for column in row.keys() & texts.keys():
                row[column].type_in(texts[column])
            for column in row.keys() & marks.keys():
                row[column].take_mark(marks[column])
            self._keep(row, origin)

    def _keep(self, row: Cells, origin: int | None) -> None:
        if any(cell.errors or not cell.is_blank for cell in row.values()):
            self._rename(row, len(self.rows))
            self.rows.append(row)
            self.origins.append(origin)

    def sheet(self) -> str:
        """The rows as the editor's script reads and posts them."""
        rows = [
            [
                origin,
                {column: cell.text for column, cell in row.items() if cell.text},
                {
                    c: cell.mark.model_dump(exclude_none=True)
                    for c, cell in row.items()
                    if cell.mark
                },
            ]
            for origin, row in zip_longest(self.origins, self.rows)
        ]
        return json.dumps(rows, ensure_ascii=False, separators=(",", ":"))

    @property
    def is_blank(self) -> bool:
        return not (self.rows or self.text or self.source.text)

    def value(self, row: Mapping[str, str] | None = None) -> Any:
        if (source := self.source.value()) is not BLANK:
            return source
        return [_values(cells) for cells in self.rows] or BLANK

    def _take_block(self, posted: Posted) -> None:
        rows, remarks = read_block(self.spec, self.text, self.source.questions.answers)
        self.type_rows(rows)
        self.text = ""
        posted.warnings += remarks

    def type_rows(self, rows: list[dict[str, str]]) -> None:
        """Replace the rows with new ones."""
        self.rows, self.origins = [], []
        for texts in rows:
            row = self._append()
            for column, text in texts.items():
                row[column].type_in(text)

    def _take_files(self, files: list[File], posted: Posted) -> None:
        if self.spec.bulk or self.spec.reader:
            self.source.take(files, posted.who)
            self.rows = []
        else:
            with self.source.questions.catching():
                tables = self.spec.pick_sheets(read_tables(files, self.source.questions.answers))
                self.load(self.spec.from_tables(tables, strict=True))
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


def _values(row: Cells) -> dict[str, Any]:
    texts = {column: cell.text for column, cell in row.items()}
    values = {column: cell.value(texts) for column, cell in row.items() if cell.text}
    return {column: value for column, value in values.items() if value is not BLANK}


def _count(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 9 else None
