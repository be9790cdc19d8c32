from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.conf import settings

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import Edition
from determinations.core.editions.scenario import Scenario
from determinations.core.inputs.paths import value_at
from determinations.core.local import LocalFile
from determinations.editing.examples import all_examples

KIND_NAMES = sorted(KINDS)


class Calculated(NamedTuple):
    source: LocalFile
    edition: Edition
    scenario: Scenario


@cache
def calculated(name):
    source = next(example for example in all_examples() if example.name == name).files()[-1]
    results = source.calculate()
    edition = source.edition({key: result.record for key, result in results.items()})
    for component in edition.components:
        component.arrays = component.key
    return Calculated(
        source, edition, Scenario(edition, source.open_dataset, lambda key: results[key].arrays)
    )


def example_of(kind):
    """A calculated example, and its first component of this kind."""
    for example in all_examples():
        if f'"kind": "{kind}"' in (settings.EXAMPLES / f"{example.name}.json").read_text():
            found = calculated(example.name)
            return found, next(c for c in found.edition.components if c.kind == kind)
    raise AssertionError(f"no example has a {kind}")


def typed_numbers(component):
    """The path and value of each typed number, taking the first of each column that is not 0."""
    seen = set()
    for name, node in component.record.nodes.items():
        path = name.removeprefix("input/")
        column = tuple(path.split("/")[::2])
        typed = "/" not in path or isinstance(value_at(component.inputs, path), str)
        if node.kind == "input" and typed and Decimal(node.value) and column not in seen:
            seen.add(column)
            yield path, Decimal(node.value)
