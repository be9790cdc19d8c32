"""Numbers whose unit stands in another cell: in their row, or under a formula's Columns.

Such a number changes its meaning when that other cell changes.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from determinations.core.inputs.flat import Item, flatten
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import InputPath, value_at
from determinations.core.inputs.specs import Number
from formulas.calculations.specs import AnyNumber, with_percent_sign


class Units:
    """Those of one component's raw inputs."""

    def __init__(self, model: type[Inputs], raw: Raw) -> None:
        self._model, self._raw = model, raw

    def beside(self, path: str) -> dict[str, str]:
        """The words that say what a cell's number is, as `Spec.query` takes them."""
        place = InputPath.parse(path)
        if not place.column:
            return {}
        row, columns = (
            value_at(self._raw, place.whole_row),
            specs_of(self._model)[place.name].columns,
        )
        words = (Item(c, "", columns[c], v) for c, v in row.items() if not columns[c].numeric)
        texts = {word.path: str(word.canonical()) for word in words if word.raw is not None}
        return dict(columns[place.column].beside(self._raw, texts, place.column))

    def unit(self, path: str) -> str:
        spec = spec_at(self._model, path)
        return (
            spec.unit_in(self.beside(path)).removesuffix("/*") if isinstance(spec, Number) else ""
        )

    def meaning(self, path: str) -> str:
        """Its unit. A formula's number also has its name, since a letter can change columns."""
        if not isinstance(spec_at(self._model, path), AnyNumber):
            return self.unit(path)
        name, unit = self.beside(path).values()
        return f"{name} ({unit})" if unit else name

    def signed(self, path: str, value: Any) -> Any:
        """A formula's rate with its % sign, as it must be typed. Anything else is unchanged."""
        typed = value is not None and not isinstance(value, dict)
        is_rate = isinstance(spec_at(self._model, path), AnyNumber) and self.unit(path) == "%"
        return with_percent_sign(value) if typed and is_rate else value

    def typed_numbers(self) -> Iterator[Item]:
        """The cells of tables that hold a number, and not a link."""
        for item in flatten(self._model, self._raw):
            typed = item.raw is not None and not isinstance(item.raw, dict)
            if typed and item.spec.numeric and InputPath.parse(item.path).column:
                yield item


def reinterpreted(model: type[Inputs], mixed: Raw, *sources: Raw) -> Iterator[tuple[Item, str]]:
    """Each number of `mixed` that one of the `sources` gave, but none gave with its meaning now.

    It comes with a sentence that says so.
    """
    given = [_meanings(Units(model, source)) for source in sources]
    units = Units(model, mixed)
    for item in units.typed_numbers():
        key, now = (item.label, item.canonical()), units.meaning(item.path)
        meant = [meanings[key] for meanings in given if key in meanings]
        if meant and now not in meant:
            was, now = (words or "a bare number" for words in (meant[0], now))
            yield item, f"{item.spec.to_text(item.raw)} was typed as {was}, and would now be {now}."


def _meanings(units: Units) -> Mapping[tuple[str, Any], str]:
    return {(i.label, i.canonical()): units.meaning(i.path) for i in units.typed_numbers()}
