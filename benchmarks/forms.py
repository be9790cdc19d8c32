"""What a browser would post from a page's forms, untouched."""

import re
from html.parser import HTMLParser
from typing import Any

UNSENT = ("radio", "checkbox", "file")


class _Fields(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, str] = {}
        # The tag and name of the list or text area being read.
        self._open = ("", "")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "option" and "selected" in given:
            self.values[self._open[1]] = given.get("value", "")
        elif tag in ("select", "textarea") and "name" in given:
            self._open, self.values[given["name"]] = (tag, given["name"]), ""
        elif tag == "input" and "name" in given and given.get("type") not in UNSENT:
            self.values[given["name"]] = given.get("value", "")

    def handle_data(self, data: str) -> None:
        if self._open[0] == "textarea":
            self.values[self._open[1]] += data

    def handle_endtag(self, tag: str) -> None:
        if tag in ("select", "textarea"):
            self._open = ("", "")


def fields(response: Any, scripted: bool = False) -> dict[str, str]:
    """A browser that runs scripts sends nothing from inside <noscript>."""
    parser, page = _Fields(), response.text
    parser.feed(re.sub("<noscript>.*?</noscript>", "", page, flags=re.S) if scripted else page)
    return parser.values
