from collections import Counter
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.local import missed_expectations
from pricing.examples import EXAMPLES
from pricing.models import SUBJECT
from tests.support import figures, meet_case

FILES = [file for example in EXAMPLES for file in example.files()]


@pytest.mark.parametrize(
    "case", ["nt-system-control-2019.json", "worked-pricing.json", "worked-building-blocks.json"]
)
def test_the_shared_case_is_met(case):
    meet_case(case)


def test_the_examples_use_every_kind():
    used = {component.kind for local in FILES for component in local.file.components}
    assert used == {name for name, kind in KINDS.items() if kind.subject == SUBJECT}


@pytest.mark.parametrize("local", FILES, ids=lambda local: local.file.title.partition(": ")[2][:24])
def test_an_example_is_fit_to_publish(local):
    results = local.calculate()
    for component in local.file.components:
        record = results[component.key].record
        assert all(record.check_values().values())
        assert not [*record.warnings, *record.suggestions, *missed_expectations(component, record)]
        assert record.charts and record.headlines and record.summary
        labels = Counter(node.label for node in record.nodes.values() if node.kind != "input")
        assert max(labels.values()) == 1


@pytest.mark.parametrize(
    ("key", "printed"),
    [
        ("system-control", "0.0048 0.0048 0.0047 0.0047 0.0046"),
        ("market-operator", "0.00052 0.00051 0.00050 0.00049 0.00048"),
    ],
)
def test_the_back_solved_volumes_give_the_charges_of_table_2(key, printed):
    ours = [v for name, v in figures(FILES[1].calculate()[key]).items() if "charge/" in name]
    theirs = [Decimal(charge) for charge in printed.split()]
    assert [charge.quantize(theirs[0]) for charge in ours] == theirs
