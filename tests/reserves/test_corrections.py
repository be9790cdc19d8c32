"""A study published before the corrections still verifies, and they are named."""

from pathlib import Path

from determinations.exports.verification import verify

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
