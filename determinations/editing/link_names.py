"""Links as staff type them: `=Component title: Figure label`."""

from collections import Counter
from functools import cached_property

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw, nearest
from determinations.runs.graph import Graph
from marketdata.errors import ReadError
from marketdata.spelling import quoted

MOST_SUGGESTED = 2000


class LinkNames:
    """What one component may link to: any other that does not itself rest on it."""

    def __init__(self, graph: Graph, key: str) -> None:
        barred = {key, *graph.dependants(key)}
        self.components = {k: c for k, c in graph.components.items() if k not in barred}
        repeated = Counter(component.title for component in self.components.values())
        self.titles = {
            k: c.title if repeated[c.title] == 1 else f"{c.title} ({k})"
            for k, c in self.components.items()
        }

    @cached_property
    def _texts(self) -> dict[tuple[str, str], str]:
        texts = {}
        for key, component in self.components.items():
            record = component.record()
            labels = {name: record.figure(name).label for name in record.figures} if record else {}
            counts = Counter(labels.values())
            for name, label in labels.items():
                texts[key, name] = f"={self.titles[key]}: {label if counts[label] == 1 else name}"
        return texts

    @cached_property
    def _links(self) -> dict[str, tuple[str, str]]:
        return {text: link for link, text in self._texts.items()}

    def suggestions(self) -> list[str]:
        return list(self._links)[:MOST_SUGGESTED]

    def suppliers(self, spec: Spec) -> dict[str, str]:
        """The titles of the components that can supply the whole of an input."""
        return {k: self.titles[k] for k, c in self.components.items() if spec.can_link_to(c.kind)}

    def text(self, link: Raw) -> str:
        key, name = link["from"], link["figure"]
        return self._texts.get((key, name)) or f"={self.titles.get(key, key)}: {name}"

    def link(self, text: str) -> Raw:
        if text in self._links:
            return dict(zip(("from", "figure"), self._links[text], strict=True))
        for key, title in self.titles.items():
            # A figure that is not calculated yet has no label, and goes by its name.
            if text.startswith(prefix := f"={title}: "):
                return {"from": key, "figure": text.removeprefix(prefix)}
        raise ReadError(
            f"{quoted(text)} is not a figure that can be linked to.{nearest(text, self._links)}"
        )
