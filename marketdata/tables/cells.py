"""What the readers of numbers, dates, zones and code pages need of a table, which calls them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Protocol

import pyarrow as pa

from marketdata.errors import ReadError
from marketdata.options import Options

if TYPE_CHECKING:
    import pandas as pd


class Cells(Protocol):
    name: str
    header: list[str]
    columns: list[pa.ChunkedArray]
    options: Options
    separator: str
    pasted: bool
    undeclared: bytes
    sheet: str
    notes: list[str]

    def __len__(self) -> int: ...

    @property
    def decimal_comma(self) -> bool: ...

    def asides(self) -> list[str]: ...

    def cells(self, column: int) -> pa.ChunkedArray: ...

    def row(self, row: int) -> list[str]: ...

    def text(self, column: int) -> "pd.Series[str]": ...

    def decimal(self, text: str) -> Decimal: ...

    def note(self, text: str) -> None: ...

    def fault(self, row: int, column: int, message: str) -> ReadError: ...

    def choose(
        self, option: str, message: str, choices: Mapping[str, str], near: int = 0
    ) -> str: ...
