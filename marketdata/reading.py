"""What a format reader is, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
from pydantic import BaseModel, Field

from marketdata.spelling import count_rows
from marketdata.tables import Options, Table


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

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def leave_out(self, count: int, reason: str) -> None:
        """Count rows that are not used, adding to any already left out for the same reason."""
        for earlier in self.left_out:
            number, _, same = earlier.split(" ", 2)
            if same == reason:
                count += int(number.replace(",", ""))
                self.left_out.remove(earlier)
                break
        if count:
            self.left_out.append(f"{count_rows(count)} {reason}")


@dataclass(frozen=True)
class Reading:
    frame: pd.DataFrame
    summary: Summary


@dataclass(frozen=True)
class Format:
    """`recognises` is generous, so that `read` can name a missing column."""

    name: str
    title: str
    recognises: Callable[[Table], bool]
    read: Callable[[Sequence[Table], Options], Reading]
