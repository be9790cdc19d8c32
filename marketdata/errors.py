"""The only errors that a reader raises."""

from collections.abc import Mapping, Sequence


class ReadError(ValueError):
    """A file or a value that cannot be read. The text names the cause, for the user."""


class Question(ReadError):
    """The file does not settle something. Reading again with `option` set to a choice does.

    With no `choices`, the answer is a date. `preview` is a header and a few rows.
    """

    def __init__(
        self,
        message: str,
        option: str,
        choices: Mapping[str, str],
        preview: Sequence[Sequence[str]] = (),
    ) -> None:
        answers = f"one of: {', '.join(choices)}" if choices else "a date"
        super().__init__(f"{message} Set the option “{option}” to {answers}.")
        self.message = message
        self.option = option
        self.choices = dict(choices)
        self.preview = [list(row) for row in preview]
