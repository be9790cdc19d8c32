import json

import pytest
from django.test import Client

from determinations import publishing
from determinations.errors import WrongState
from reserves.generated import invented_files
from tests import ROOT
from tests.reserves.fleets import KIND, small_system, solved, study, unit
from tests.support import all_text, published, read_api, stored


def test_an_owners_confidential_figure_leaves_only_the_released_margin_public(analyst):
    raw = small_system(1, commitment="relaxed")
    raw["units"][3]["heat_rate"] = "55.4321"
    marks = {"confidential": ["units/3/heat_rate"], "released": ["margin/peak"]}
    version = stored(analyst, [{"key": "study", "kind": KIND, "inputs": raw} | marks])
    published(version)
    public = Client()
    shown = read_api(public, version)["study"]["figures"]
    assert float(shown["margin/peak"]) != 0
    assert {shown.get(n, "Confidential") for n in ("price/peak", "system_cost/both")} == {
        "Confidential"
    }
    page = public.get(version.components.get().get_absolute_url())
    workbook = public.get(version.url("api-workbook"))
    for response in (page, workbook):
        assert response.status_code == 200
        assert "55.43" not in all_text(response.getvalue())


def test_a_study_with_a_failed_day_has_no_figures_and_cannot_be_published(analyst, api):
    stuck = unit("Stuck", 10, min_mw=60, min_up_hours=2)
    raw = study([stuck], [80, 10], "2015-07-01 23:30", look_ahead_hours=0, block_days=1)
    version = stored(analyst, [{"key": "study", "kind": KIND, "inputs": raw}])
    component = read_api(api, version)["study"]
    assert (component["status"], component["figures"]) == ("failed", {})
    assert "2 Jul 2015 could not be solved" in json.dumps(component)
    with pytest.raises(WrongState):
        publishing.submit(version, analyst)


def test_the_checker_passes_the_examples_whole_fleet():
    example = json.loads((ROOT / "examples/margin-values.json").read_text())
    raw = example["components"][-1]["inputs"]
    raw |= {"last_day": "2015-07-06", "commitment": "exact", "gap": "0.01", "look_ahead_hours": 0}
    cases = solved(raw, invented_files(7))
    assert cases.both.spinning.sum() > 0 == cases.none.spinning.sum()
