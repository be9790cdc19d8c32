"""Every simulation gives the same record, to the last digit, whatever the processor offers."""

import json
import os
import platform
import subprocess
import sys

import pytest

from determinations.core.calculating.kinds import KINDS
from hedging.examples import invented_history
from reserves.generated import invented_prices
from retail.generated import nem12
from tests.dispatch.samples import dispatch_files, dispatch_inputs
from tests.hedging import samples
from tests.reserves.fleets import small_system
from tests.reserves.test_payment import TERMS
from tests.retail.samples import FLAT

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 instructions")
NO_AVX512 = "X86_V4 AVX512_ICL AVX512_SPR"
SETTINGS = [
    {"OPENBLAS_CORETYPE": "Sandybridge", "NPY_DISABLE_CPU_FEATURES": NO_AVX512},
    {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": f"X86_V3 {NO_AVX512}"},
]
SETTINGS[1]["NUMBA_CPU_NAME"] = "generic"
SCRIPT = """
import sys, gazettal
for key, result in gazettal.load(sys.argv[1]).calculate().items():
    print(key, result.record.model_dump_json(indent=1))
"""


def energy():
    conditions = {"weather": {"files": [samples.WEATHER]}, "rooftop": {"files": [samples.ROOFTOP]}}
    files = samples.with_conditions(invented_history("2019-01-01", "2021-01-01"))
    market, cost = samples.linked_pair(demand_sets=12, **conditions)
    plain = samples.linked_pair()[0] | {"key": "without-weather"}
    tariff = {"key": "tariff", "kind": "retail-tariff", "inputs": FLAT}
    billed = {"meters": {"files": ["meters.csv"]}, "tariffs": {"from": "tariff"}}
    bills = {"key": "bills", "kind": "meter-bills", "inputs": billed}
    return [market, cost, plain, tariff, bills], files | {"meters.csv": nem12(3).encode()}


def reserves():
    study = {"key": "study", "kind": "margin-study", "inputs": small_system(2, samples=2)}
    paid = TERMS | {"intervals": {"files": ["prices.csv"]}}
    payment = {"key": "payment", "kind": "margin-payment", "inputs": paid}
    return [study, payment], {"prices.csv": invented_prices(days=3).encode()}


def dispatch():
    inputs = dispatch_inputs(calibrate=True, calibrate_to="2024-01-28", match_futures=True)
    return [{"key": "dispatch", "kind": "market-dispatch", "inputs": inputs}], dispatch_files()


@pytest.mark.parametrize("example", [energy, reserves, dispatch])
def test_records_are_identical_under_other_processors_settings(example, tmp_path):
    components, files = example()
    files["file.json"] = json.dumps(
        {"title": "Test", "components": components}, default=str
    ).encode()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    usual = {name: value for name, value in os.environ.items() if name not in SETTINGS[0]}
    command = [sys.executable, "-c", SCRIPT, tmp_path / "file.json"]
    first, *others = (
        subprocess.run(command, env=usual | setting, stdout=subprocess.PIPE, check=True).stdout
        for setting in ({}, *SETTINGS)
    )
    assert first.count(b'"value"') > 50
    for other in others:
        lines = zip(first.splitlines(), other.splitlines(), strict=True)
        assert [pair for pair in lines if pair[0] != pair[1]][:3] == []


def test_every_kind_that_simulates_is_tried_here():
    tried = {
        component["kind"] for example in (energy, reserves, dispatch) for component in example()[0]
    }
    assert {name for name, kind in KINDS.items() if kind.simulate or kind.heavy} <= tried
