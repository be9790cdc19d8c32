"""What a format reader is, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pydantic import BaseModel, Field, PrivateAttr

from marketdata.options import Options
from marketdata.spelling import count_rows

if TYPE_CHECKING:
    import pandas as pd

    from marketdata.tables import Table


class Summary(BaseModel):
    """What was recognised, in words for the dataset's page."""

    rows: int
    regions: list[str] = Field(default_factory=list)
    span: str = ""
    interval: str = ""
    # Each value column of the frame and its label with unit; the page charts these.
    units: dict[str, str] = Field(default_factory=dict)
    gaps: list[str] = Field(default_factory=list)
    left_out: list[str] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
    _counts: dict[str, int] = PrivateAttr(default_factory=dict)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def leave_out(self, count: int, reason: str) -> None:
        """Count rows that are not used, adding to any already left out for the same reason."""
        if earlier := self._counts.pop(reason, 0):
            self.left_out.remove(f"{count_rows(earlier)} {reason}")
        if total := earlier + count:
            self._counts[reason] = total
            self.left_out.append(f"{count_rows(total)} {reason}")

    def __eq__(self, other: object) -> bool:
        # A summary that was stored has its sentences, and not the counts behind them.
        return isinstance(other, Summary) and dict(self) == dict(other)


@dataclass(frozen=True)
class ParsedData:
    frame: pd.DataFrame
    summary: Summary


@dataclass(frozen=True)
class Format:
    """A file format. Define one in a module of `marketdata.formats`, and it is found there.

    `recognises` is generous, so that `read` can name a missing column.
    """

    name: str
    title: str
    recognises: Callable[[Table], bool]
    read: Callable[[Sequence[Table], Options], ParsedData]
    # Formats are tried in order of rank, so the most particular need the lowest.
    rank: int = 0
    # A loose format gives way to a table input whose columns the file has exactly.
    loose: bool = False
    # Where its files may come with those that price them: the format that such files are
    # recognised as, and the one that they are then read as.
    priced_by: tuple[str, str] | None = None
