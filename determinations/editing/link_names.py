"""Links as staff read and type them: `=Component title: Figure label`."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw, nearest, references
from determinations.runs.graph import Graph
from marketdata.errors import ReadError
from marketdata.spelling import quoted

MOST_SUGGESTED = 2000
ABBREVIATIONS = {"cpi", "wec", "wacc", "rab", "gst", "npv", "mw", "mwh", "kwh", "x", "s"}
# A component's key, and the name of one of its figures.
Figure = tuple[str, str]


def in_words(name: str) -> str:
    """What to call a figure that has no label, since it is not calculated yet."""
    first, *rest = name.split("/")
    words = " ".join(w.upper() if w in ABBREVIATIONS else w for w in first.split("_"))
    return ", ".join([words[:1].upper() + words[1:], *rest])


class LinkNames:
    """What one component may link to: any other that does not itself rest on it."""

    def __init__(self, graph: Graph, key: str) -> None:
        self._graph = graph
        barred = {key, *graph.dependants(key)}
        self.components = {k: c for k, c in graph.components.items() if k not in barred}
        repeated = Counter(component.title for component in self.components.values())
        self.titles = {
            k: c.title if repeated[c.title] == 1 else f"{c.title} ({k})"
            for k, c in self.components.items()
        }
        # The text that a form was given for each of its links. Labels may change while it is open.
        self.shown: dict[str, Raw] = {}

    @cached_property
    def texts(self) -> dict[Figure, str]:
        """Every figure that has been calculated."""
        texts = {}
        for key, component in self.components.items():
            record = component.record()
            labels = {name: record.figure(name).label for name in record.figures} if record else {}
            counts = Counter(labels.values())
            for name, label in labels.items():
                texts[key, name] = f"={self.titles[key]}: {label if counts[label] == 1 else name}"
        return texts

    @cached_property
    def _links(self) -> dict[str, Figure]:
        awaited = {
            self._unlabelled(*link): link for link in self._in_use() if link[0] in self.titles
        }
        return awaited | {text: link for link, text in self.texts.items()}

    def _in_use(self) -> Iterator[Figure]:
        for component in self._graph.components.values():
            for _, link in references(component.inputs, "from"):
                if "figure" in link:
                    yield link["from"], link["figure"]

    def _unlabelled(self, key: str, name: str) -> str:
        return f"={self.titles.get(key, key)}: {in_words(name)}"

    def by_name(self, key: str, name: str) -> str:
        """For a figure whose label an open form has for another."""
        return f"={self.titles.get(key, key)}: {name}"

    def suggestions(self) -> list[str]:
        return list(self.texts.values())[:MOST_SUGGESTED]

    def suppliers(self, spec: Spec) -> dict[str, str]:
        """The titles of the components that can supply the whole of an input."""
        return {k: self.titles[k] for k, c in self.components.items() if spec.can_link_to(c.kind)}

    def text(self, link: Raw) -> str:
        key, name = link["from"], link["figure"]
        text = self.texts.get((key, name)) or self._unlabelled(key, name)
        return text if self.shown.setdefault(text, link) == link else self.by_name(key, name)

    def link(self, text: str) -> Raw:
        if text in self.shown:
            return dict(self.shown[text])
        if text in self._links:
            return dict(zip(("from", "figure"), self._links[text], strict=True))
        for key, title in self.titles.items():
            # Any figure can be given by its name, as one that is not calculated yet must be.
            if text.startswith(prefix := f"={title}: "):
                return {"from": key, "figure": text.removeprefix(prefix)}
        raise ReadError(
            f"{quoted(text)} is not a figure that can be linked to.{nearest(text, self._links)}"
        )
