import numpy as np
import pytest

from marketdata.outages import forced_outages


def test_a_unit_is_out_at_its_rate_for_spells_of_its_repair_time():
    out = forced_outages(np.random.default_rng(1), 0.08, 50, 4_000_000)
    failures = (np.diff(out.astype(int)) == 1).sum()
    assert out.mean() == pytest.approx(0.08, rel=0.05)
    assert out.sum() / failures == pytest.approx(50, rel=0.05)


def test_the_first_step_is_out_as_often_as_any_other():
    random = np.random.default_rng(1)
    firsts = [forced_outages(random, 0.3, 100, 10)[0] for _ in range(3000)]
    assert np.mean(firsts) == pytest.approx(0.3, abs=0.03)


@pytest.mark.parametrize("rate", [0, 1])
def test_a_unit_may_never_or_always_be_out(rate):
    assert forced_outages(np.random.default_rng(1), rate, 10, 5).tolist() == [rate] * 5
