"""How a calculation declines to give a number."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """A fault and the input it lies in: `contracts/2/cap`, or "" for the inputs as a whole."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class Refusal(Exception):
    """Bad input, as opposed to a fault in the program. Its text is written for the user."""

    def __init__(self, problems: str | Iterable[Problem], path: str = "") -> None:
        self.problems = [Problem(path, problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Pending(Exception):
    """A value was asked of a link whose component is not calculated yet."""
