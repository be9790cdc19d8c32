"""A block pasted from Excel, as the text of a table's cells."""

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.table_spec import Rows, as_headed, check_length
from marketdata.errors import Question, ReadError
from marketdata.tables import Options, Table, read_pasted


def read_block(spec: Rows, text: str, answers: Options) -> tuple[list[dict[str, str]], list[str]]:
    """Each row's text by column, and the reader's remarks. Raises `ReadError` or a `Question`."""
    table = read_pasted(text, spec.headings(), list(spec.columns), answers)
    positions = spec.match(table)
    check_length(len(table))
    rows = []
    for _, cells in table.rows():
        row = {column: cells[position] for column, position in positions.items()}
        rows.append({c: _as_typed(table, positions[c], spec.columns[c], row[c], row) for c in row})
    return rows, table.remarks()


def _as_typed(table: Table, position: int, spec: Spec, text: str, row: dict[str, str]) -> str:
    """A pasted cell as it would be typed. One that does not read keeps its text and its place."""
    try:
        headed = as_headed(table, position, spec, text)
        if not text or spec.query(headed, row):
            return headed
        return spec.to_text(spec.from_text(text)) if spec.options else spec.respell(table, text)
    except Question:
        raise
    except ReadError:
        return text
