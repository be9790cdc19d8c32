"""Names that are nearly alike, which would split one thing in two."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache

from marketdata.spelling import quoted, tidy
from workings import Problem, Result

# Shorter words that differ by a letter are usually codes, such as ICC and CAC.
SHORTEST_WORD = 6
MOST_WARNINGS = 5
# Signs that carry meaning, as in "<100 MWh", stay.
_MARKS = re.compile(r"[^\w<>=≤≥+%$\0]|_")


def name_key(name: str) -> str:
    """The same for names that differ only in capitals, spaces or the kind of dash."""
    return tidy(name).casefold()


@lru_cache(maxsize=4096)
def loose_key(name: str) -> str:
    """The same for names that differ only in punctuation too. 1.5 kW is still not 15 kW."""
    text = name_key(unicodedata.normalize("NFKC", name)).replace("&", "and")
    return _MARKS.sub("", re.sub(r"(?<=\d)[\s./:-]+(?=\d)", "\0", text)) or text


def respelt(names: Iterable[tuple[str, Hashable, str]]) -> Iterator[Problem]:
    """Each name that differs only in punctuation from an earlier one of its group.

    `names` holds each one's path, its group and the name.
    """
    seen: dict[tuple[Hashable, str], str] = {}
    for path, group, name in names:
        first = seen.setdefault((group, loose_key(name)), name)
        if first != name and name_key(first) != name_key(name):
            yield Problem(
                path,
                f"This is written {quoted(first)} in an earlier row. Use one spelling, or names "
                "that differ by more than punctuation.",
            )


def repeated(keys: Iterable[tuple[str, Hashable]]) -> Iterator[Problem]:
    """Each row of a table whose key an earlier row has. `keys` holds each one's path and key."""
    seen: dict[Hashable, int] = {}
    for index, (path, key) in enumerate(keys):
        if (first := seen.setdefault(key, index)) != index:
            yield Problem(path, f"This is also in row {first + 1}. Keep one of them.")


def warn_of_slips(result: Result, what: str, names: Iterable[str]) -> None:
    """Names a letter apart may well be meant, so they are not refused."""
    seen: dict[tuple[str, ...], str] = {}
    pairs = {
        (first, name): None
        for name in dict.fromkeys(names)
        for key in _less_a_letter(name)
        if (first := seen.setdefault(key, name)) != name
    }
    for first, name in list(pairs)[:MOST_WARNINGS]:
        result.warn(
            f"{quoted(first)} and {quoted(name)} are taken as two {what}. Check the spelling."
        )


def _less_a_letter(name: str) -> Iterator[tuple[str, ...]]:
    words = name_key(name).split()
    for at, word in enumerate(words):
        if word.isalpha() and len(word) >= SHORTEST_WORD:
            for cut in range(len(word) + 1):
                yield (*words[:at], word[:cut] + word[cut + 1 :], *words[at + 1 :])
