"""Facts that come from a library, such as public holidays, which change with its version.

A calculation keeps those that it used. Given them back, it uses them in place of the library.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Facts = dict[str, list[str]]
_kept: ContextVar[Facts | None] = ContextVar("supplied", default=None)


@contextmanager
def keeping(facts: Facts) -> Iterator[None]:
    """Within this block, reuse the library facts saved in `facts`, and save new ones there."""
    token = _kept.set(facts)
    try:
        yield
    finally:
        _kept.reset(token)


def supplied(name: str, ask_library: Callable[[], list[str]]) -> list[str]:
    facts = _kept.get()
    if facts is None:
        return ask_library()
    if name not in facts:
        facts[name] = ask_library()
    return facts[name]
