"""Why a step cannot be taken. Pages and the API each turn these into an answer."""

from collections.abc import Mapping
from typing import Any


class Conflict(Exception):
    """Someone else saved first."""

    def __init__(self) -> None:
        super().__init__("Someone else changed this after you opened it. Nothing was saved.")


class WrongState(Exception):
    """The version is not in a state for this step."""


class Doubtful(WrongState):
    """The version has doubts that nobody has settled."""

    def __init__(self, doubts: Mapping[str, str]) -> None:
        self.doubts = dict(doubts)
        listed = " ".join(f"{message} ({name})" for name, message in doubts.items())
        super().__init__(
            f"This has doubts. Mend each, or settle it by name on submitting. {listed}"
        )


class AlreadyStarted(WrongState):
    """What was asked for exists, as `version`."""

    def __init__(self, message: str, version: Any) -> None:
        super().__init__(message)
        self.version = version


class BrokenSeal(Exception):
    """A publication in the database is not what was signed."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"This publication fails its check, so it is not shown: {cause}. The record may have "
            "been altered. Please tell the publisher."
        )
