"""The register of kinds. Each is loaded from its package's entry point when it is first wanted."""

from collections.abc import Iterator, MutableMapping
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from workings import Refusal

GROUP = "gazettal.kinds"
# For a package of many kinds: one entry point, to a mapping from each name to `module:attribute`.
CATALOGUES = "gazettal.catalogues"


class Registry(MutableMapping[str, Any]):
    """Kinds by name. Asking for one loads only its own app, which keeps a start quick."""

    def __init__(self) -> None:
        self._loaded: dict[str, Any] = {}

    @cached_property
    def _declared(self) -> dict[str, list[EntryPoint]]:
        declared: dict[str, dict[str, EntryPoint]] = {}
        points = entry_points()
        listed = [
            EntryPoint(name, place, GROUP)
            for catalogue in points.select(group=CATALOGUES)
            for name, place in catalogue.load().items()
        ]
        for point in [*listed, *points.select(group=GROUP)]:
            declared.setdefault(point.name, {})[point.value] = point
        return {name: list(points.values()) for name, points in declared.items()}

    def __getitem__(self, name: str) -> Any:
        if name not in self._loaded:
            point, *rivals = self._declared[name]
            if rivals:
                raise Refusal(
                    f"{point.module} and {rivals[0].module} both declare the kind {name}. "
                    "Uninstall one of them."
                )
            kind = point.load()
            if kind.name != name:
                raise Refusal(
                    f"The entry point {name} gives the kind {kind.name}. They must agree."
                )
            self._loaded[name] = kind
        return self._loaded[name]

    def __setitem__(self, name: str, kind: Any) -> None:
        self._loaded[name] = kind

    def __delitem__(self, name: str) -> None:
        del self._loaded[name]

    def __contains__(self, name: object) -> bool:
        return name in self._loaded or name in self._declared

    def __iter__(self) -> Iterator[str]:
        return iter(self._declared | self._loaded)

    def __len__(self) -> int:
        return len(self._declared | self._loaded)


REGISTRY = Registry()
