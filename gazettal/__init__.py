"""Regulated electricity price determinations that anyone can check.

    results = gazettal.load("charges.json").calculate()
    results["revenue-cap"].figures["allowed_revenue"]

This needs no settings, database or server, writes nothing, and does not import Django.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gazettal.scripting.determination import Determination, load
    from gazettal.scripting.results import ComponentResult, Results
    from workings import Refusal

__all__ = ["ComponentResult", "Determination", "Refusal", "Results", "load"]
_HOMES = {
    "ComponentResult": "gazettal.scripting.results",
    "Determination": "gazettal.scripting.determination",
    "Refusal": "workings",
    "Results": "gazettal.scripting.results",
    "load": "gazettal.scripting.determination",
}


def __getattr__(name: str) -> Any:
    # The engine loads on first use, so that the settings and `--help` do not wait for it.
    if name not in _HOMES:
        raise AttributeError(f"module 'gazettal' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
