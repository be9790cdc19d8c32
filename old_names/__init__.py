"""Keeps every name that a release offered working, from the one table in `old_names.table`.

Importing this installs an import hook. Each package with a name in the table imports it.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import FunctionType, ModuleType
from typing import Any

from old_names.table import MEMBERS, MODULES, NAMES


class _Moved(Loader):
    """Loads an old name as the very module that it has become."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _WithOldNames(Loader):
    """Loads a module as usual, then gives it the names that it used to have."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def exec_module(self, module: ModuleType) -> None:
        self._usual.exec_module(module)
        if names := NAMES.get(module.__name__):
            vars(module)["__getattr__"] = _look_up(module, names)
        for name, renamed in MEMBERS.get(module.__name__, {}).items():
            setattr(module, name, _with_old_members(getattr(module, name), renamed))


def _look_up(module: ModuleType, names: Mapping[str, str]) -> Callable[[str], Any]:
    def look_up(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        home, _, new = names[name].rpartition(":")
        found = getattr(import_module(home) if home else module, new.removesuffix("()"))
        return found() if new.endswith("()") else found

    return look_up


def _with_old_members(owner: Any, renamed: Mapping[str, str]) -> Any:
    function = owner.__init__ if type(owner) is not FunctionType else owner

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{renamed.get(n, n): value for n, value in named.items()})

    if function is owner:
        return call
    owner.__init__ = call
    for old, new in renamed.items():
        setattr(owner, old, _alias(new))
    return owner


def _alias(name: str) -> property:
    return property(
        lambda self: getattr(self, name), lambda self, value: setattr(self, name, value)
    )


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Moved())
        spec = PathFinder.find_spec(name, path) if name in NAMES or name in MEMBERS else None
        if spec:
            spec.loader = _WithOldNames(spec.loader)
        return spec


sys.meta_path.insert(0, _Finder())
