"""What a format reader is, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
from pydantic import BaseModel, Field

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
