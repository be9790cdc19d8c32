"""The one type of year: financial (`2021-22`) or calendar (`2021`)."""

import re
from typing import Self

from marketdata.spelling import parse_year


class Year(str):
    """A financial year (2021-22) or a calendar year (2021), held as a `str`."""

    __slots__ = ()

    @classmethod
    def parse(cls, text: object) -> Self:
        """From any usual spelling. Raises `ReadError`."""
        return cls(parse_year(str(text)))

    @classmethod
    def financial(cls, start: int) -> Self:
        """The financial year that begins in a calendar year."""
        return cls(f"{start}-{(start + 1) % 100:02}")

    @property
    def start(self) -> int:
        """The calendar year in which it begins."""
        return int(self[:4])

    @property
    def is_financial(self) -> bool:
        return "-" in self

    def later(self, count: int = 1) -> Self:
        """The year `count` after this one, or before it if that is negative."""
        start = self.start + count
        return self.financial(start) if self.is_financial else type(self)(start)

    def advance_in(self, title: str) -> str:
        """A title with this year moved on one, however it is spelt: 2019–20, or 1 July 2019."""
        start, end = self.start, self.start + 1
        span = rf"(?<!\d){start}([-–/])({end}|{end % 100:02})(?!\d)"
        alone = rf"(?<![\d–/-]){start}(?!\d|[-–/]\d)"
        if not self.is_financial:
            return re.sub(alone, str(end), title)
        title = re.sub(rf"(?<=July ){alone}", str(end), title)
        return re.sub(span, lambda m: f"{end}{m[1]}{str(end + 1)[-len(m[2]) :]}", title)
