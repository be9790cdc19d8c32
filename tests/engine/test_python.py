"""The Python API: its documented examples, and its promise to need and to touch nothing."""

import json
import os
import re
import subprocess
import sys
from decimal import Decimal

import pandas as pd
import pytest
from django.core.management import call_command

import gazettal
from determinations.core.calculating.kinds import KINDS
from tests import ROOT
from tests.support import published, stored
from tests.toy import quote

CHARGES = ROOT / "examples/system-control-charges.json"


def python(script, folder):
    ours = ("DJANGO_", "GAZETTAL_", "DATABASE_URL")
    environment = {n: v for n, v in os.environ.items() if not n.startswith(ours)} | {
        "HOME": str(folder)
    }
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_documented_examples_run(tmp_path):
    call_command("examples", "--write", folder := tmp_path / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    printed = python("\n".join([*blocks, "import sys; assert 'django' not in sys.modules"]), folder)
    assert "Formula: Essential Energy" in printed
    assert (folder / "charges.xlsx").stat().st_size


def test_it_writes_nothing_and_needs_neither_django_nor_unix(tmp_path):
    script = f"""
import sys
sys.modules.update(dict.fromkeys("django celery resource fcntl pwd grp termios".split()))
import gazettal
from determinations.core.calculating.kinds import KINDS
print(len(dict(KINDS)), gazettal.load({str(CHARGES)!r}).calculate()["system-control-cap"].answer)
"""
    assert python(script, tmp_path).startswith(
        f"{len(KINDS)} Allowed revenue for 2019-20 is $8,787,141.16"
    )
    assert list(tmp_path.iterdir()) == []


def test_a_bundle_loads_as_a_file_does(version, client, tmp_path):
    (tmp_path / "it.zip").write_bytes(client.get(published(version).url("api-bundle")).content)
    loaded = gazettal.load(tmp_path / "it.zip")
    assert loaded.calculate()["resale"].figures["price"] == 880
    assert loaded.with_input("quote", "margin", 0.2).calculate()["resale"].figures["price"] == 920
    assert loaded.calculate()["resale"].checks == {"limit": True}


def test_a_float_goes_in_as_the_decimal_that_it_shows_and_a_gap_as_a_blank():
    years = pd.DataFrame(
        {"unsmoothed": [0.1, 2e6], "volume_kwh": [None, 5]},
        pd.Index(["2019-20", "2020-21"], name="year"),
    )
    assert gazettal.load(CHARGES).with_input("system-control", "years", years).inputs(
        "system-control"
    )["years"] == [
        {"year": "2019-20", "unsmoothed": "0.1"},
        {"year": "2020-21", "unsmoothed": "2000000", "volume_kwh": "5"},
    ]


def test_a_table_has_decimals_and_units():
    cap = gazettal.load(CHARGES).calculate()["system-control-cap"]
    table = cap.tables["Escalation"]
    assert Decimal("0.025") in table.to_numpy().ravel().tolist()
    assert "%" in table.attrs["units"].values()


@pytest.mark.parametrize(
    ("key", "path", "value", "cause"),
    [
        ("system-contrl", "x", 1, "Did you mean “system-control”"),
        ("system-control", "discount", 1, "Did you mean “discount_rate”"),
        ("system-control", "years/0/unsmothed", 1, "Did you mean “unsmoothed”"),
        (
            "system-control",
            "years",
            pd.DataFrame([[1, 2]], columns=["x", "x"]),
            "two columns named",
        ),
        ("system-control", "years", {"files": ["absent.csv"]}, "No file matches absent.csv"),
        ("system-control", "years/9/unsmoothed", 1, "no such typed row"),
        ("system-control", "discount_rate", float("nan"), "nan is not a number"),
        ("system-control", "discount_rate", pd.Series([1]), "takes one value"),
    ],
)
def test_a_bad_change_names_its_cause(key, path, value, cause):
    with pytest.raises(gazettal.Refusal, match=cause):
        gazettal.load(CHARGES).with_input(key, path, value)


def test_a_table_can_be_files_records_or_rows_of_a_frame(tmp_path):
    charges = gazettal.load(CHARGES)
    years = pd.DataFrame(charges.inputs("system-control")["years"]).assign(
        unsmoothed=7, volume_kwh=float("nan")
    )
    years.to_csv(tmp_path / "years.csv", index=False)
    by_row = charges
    for index, row in years.iterrows():
        by_row = by_row.with_input("system-control", f"years/{index}", row)
    tables = [
        {"files": [str(tmp_path / "years.csv")]},
        years.to_dict("records"),
        years.set_index("year", drop=False),
    ]
    for changed in [by_row, *(charges.with_input("system-control", "years", t) for t in tables)]:
        assert round(changed.calculate()["system-control"].figures["first_year_revenue"], 9) == 7


def test_a_public_bundle_says_what_it_leaves_out(toy, analyst, client, tmp_path):
    version = published(stored(analyst, [quote(), quote("secret", {"confidential": ["margin"]})]))
    (tmp_path / "it.zip").write_bytes(client.get(version.url("api-bundle")).content)
    with pytest.warns(UserWarning, match="cannot recalculate: secret"):
        assert list(gazettal.load(tmp_path / "it.zip").kinds) == ["quote"]


@pytest.mark.parametrize(("encoding", "printed"), [("ascii", "Zoë ≥"), ("cp1252", r"Zoë \u2265")])
def test_the_command_prints_a_title_that_the_locale_cannot_spell(tmp_path, encoding, printed):
    file = json.loads((ROOT / "examples/system-control-charges.json").read_text())
    (tmp_path / "it.json").write_text(json.dumps(file | {"title": "Zoë ≥"}))
    done = subprocess.run(
        [sys.executable, "-m", "gazettal", "calculate", tmp_path / "it.json"],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
        check=True,
    )
    assert printed in done.stdout.decode(encoding.replace("ascii", "utf-8"))
