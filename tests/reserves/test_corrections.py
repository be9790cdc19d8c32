"""A study published before the corrections still verifies, and they are named."""

from pathlib import Path

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from determinations.core.local import run_here
from determinations.exports.verification import verify
from tests.reserves.fleets import study, unit
from tests.support import figures, opened

# One sample of a sampled study, with load following and a fallback on distillate.
EARLIER = Path(__file__).with_name("earlier-study.zip")


def test_an_earlier_study_is_repeated_and_each_correction_that_moves_it_is_named():
    verdict = verify(EARLIER)
    assert verdict.differences == []
    assert [correction.name for correction in verdict.corrections] == [
        "mean-capacity",
        "fallback-transport",
        "tight-relaxation",
    ]
    assert any(text.startswith("margins: margin/peak was published") for text in verdict.explained)


# 07:00 and 07:30 in Perth, which are 09:00 and 09:30 in the east.
ZONED = [{"interval_start": f"2015-07-01T23:{minute}Z", "mw": 50} for minute in ("00", "30")]


@pytest.mark.parametrize("load", [ZONED, {"files": ["load.csv"]}], ids=["typed", "file"])
@pytest.mark.parametrize(("undone", "period"), [((), "off-peak"), (["western-time"], "peak")])
def test_a_load_in_utc_is_in_western_time_unless_an_earlier_result_is_repeated(
    load, undone, period
):
    text = "interval_start,mw\n" + "".join(f"{row['interval_start']},50\n" for row in ZONED)
    raw = study([unit("A", 10)], []) | {"load": load}
    file = opened([{"key": "it", "kind": "margin-study", "inputs": raw}], {"load.csv": text})
    links = Links({}, file.open_dataset, uncorrected=frozenset(undone))
    inputs = file.file.components[0].inputs
    result = run_here(KINDS["margin-study"], inputs, links, lambda fraction, message: None)
    assert figures(result)[f"hours/{period}"] == 1
