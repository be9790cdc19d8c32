import pytest

from tests.exports.test_bundle import download, verify
from tests.formulas.samples import ACCOUNT, formulas, values
from tests.support import published, stored


@pytest.fixture(params=[[], ["values/2/value"]], ids=["public", "with a secret"])
def version(request, analyst):
    inputs = ACCOUNT | {
        "values": values(start="1000", rate=("10%", "%"), homes="0"),
        "formulas": [
            {"name": "owed", "formula": "LAST(closing)", "headline": True, "citation": "Clause 4"},
            *formulas(each="IF(homes = 0, 0, SUM(paid / homes))"),
        ],
    }
    component = {"key": "own", "kind": "formula", "inputs": inputs, "confidential": request.param}
    return published(stored(analyst, [component]))


def test_it_verifies_and_cites_its_formula(version, client, tmp_path):
    assert "as published" in verify(tmp_path, download(client, version))
    assert "Clause 4" in client.get(version.url("workings", "own"), {"of": "figure/owed"}).text


def test_what_if_takes_a_rate_as_its_heading_says(version, client):
    page = client.post(version.url("what-if", "own"), {"values/1/value": "0.5"}).text
    assert "Rate (%)" in page
    # ((1000 × 1.005 − 100) × 1.005 − 300) × 1.005 − 600
    assert "12.57" in page
