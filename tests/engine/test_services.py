"""What the pages, the API and the workers share."""

import numpy as np
import pytest

from determinations.models import Component, Run
from determinations.runs import lifecycle
from determinations.runs.graph import Graph
from determinations.storage import files
from hedging.models import WholesaleCost
from pricing.models import RevenueCap
from tests.hedging.samples import history_files, linked_pair
from tests.pricing.samples import component, revenue_cap
from tests.support import stored


def test_a_proxy_finds_only_its_own_rows(analyst):
    stored(analyst, [component("cap", "revenue-cap", revenue_cap({}))])
    assert [model.objects.count() for model in (Component, RevenueCap, WholesaleCost)] == [1, 1, 0]


def test_save_and_calculate_reads_the_graph_twice(version, staff, monkeypatch):
    built, build = [], Graph.__init__
    monkeypatch.setattr(Graph, "__init__", lambda self, version: built.append(build(self, version)))
    form = {
        "component-revision": 1,
        "margin": "20",
        "items.paste": "Item\tCost\nPoles\t1",
        "calculate": "",
    }
    assert staff.post(version.url("edit-component", "quote"), form).status_code == 302
    assert len(built) == 2
    assert all(map(Graph(version).is_current, ("quote", "resale")))


def test_arrays_are_read_by_name_when_they_are_asked_for(monkeypatch):
    arrays = files.load_arrays(files.save_arrays({"small": np.arange(3), "large": np.zeros(9)}))
    read, get = [], np.lib.npyio.NpzFile.__getitem__
    monkeypatch.setattr(
        np.lib.npyio.NpzFile, "__getitem__", lambda f, n: read.append(n) or get(f, n)
    )
    assert ("large" in arrays, arrays["small"].sum(), arrays["small"].size) == (True, 3, 3)
    assert read == ["small"]


@pytest.mark.parametrize(("most", "on_worker"), [(10**9, False), (1000, True)])
def test_heavy_costing_is_sent_to_a_worker(analyst, monkeypatch, most, on_worker):
    monkeypatch.setattr("hedging.calculations.wholesale.inputs.MOST_PRICES_IN_A_REQUEST", most)
    sent, send = [], lifecycle.send
    monkeypatch.setattr(lifecycle, "send", lambda task: sent.append(task.pk) or send(task))
    version = stored(analyst, linked_pair(), history_files())
    assert Graph(version).is_current("cost")
    assert (Run.objects.get(component__key="cost").pk in sent) == on_worker


@pytest.mark.parametrize(
    ("reader", "route"), [("api", "api-typed-inputs"), ("staff", "typed-inputs")]
)
def test_typed_text_becomes_values_and_problems(version, request, reader, route):
    typed = {
        "margin": "0.05",
        "fee": "=Quote: Price",
        "limt": "1",
        "items": [{"item": "Poles", "cost": "$1,200"}, {"item": "Wires", "cost": "lots"}],
    }
    body = {"kind": "mark-up", "key": "resale", "inputs": typed}
    answer = (
        request.getfixturevalue(reader).post(version.url(route), body, "application/json").json()
    )
    assert answer["inputs"] == {
        "margin": "0.0005",
        "fee": {"from": "quote", "figure": "price"},
        "items": [{"item": "Poles", "cost": "1200"}, {"item": "Wires"}],
    }
    assert [problem["path"] for problem in answer["problems"]] == ["limt", "items/1/cost"]
    assert "looks like a fraction" in answer["warnings"][0]
