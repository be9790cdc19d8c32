"""Learning whether a request changed anything."""

from collections.abc import Callable
from typing import Any

from django.db import transaction


class Writes:
    """Wraps a connection's queries. A write that is rolled back, or finds no row, is none."""

    committed = False

    def __call__(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        result = execute(sql, *rest)
        verb, cursor = sql[:6].upper(), rest[-1]["cursor"]
        wrote = verb == "INSERT" or (verb in ("UPDATE", "DELETE") and cursor.rowcount)
        if wrote and not self.committed:
            transaction.on_commit(self._note)
        return result

    def _note(self) -> None:
        self.committed = True
