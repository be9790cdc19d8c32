"""The blocks' sums gathered by sample, and a sampled study's correction to them."""

from dataclasses import dataclass

import numpy as np

from determinations.core.calculating.kinds import Job
from optimiser.linear import Floats
from reserves.calculations.corrections import MEAN_CAPACITY, applies
from reserves.calculations.study import plan
from reserves.calculations.study.study import Study
from reserves.calculations.study.totals import Totals, provider_cost


@dataclass(frozen=True)
class Outcome:
    # As solved, with samples on the first axis.
    sums: Totals
    # Exact less relaxed, with paired days on the first axis. Empty unless the study is sampled.
    differences: Totals
    # By [case, unit, step], and prices by [case, step].
    chart: Totals
    days: int
    # Whether reserve is valued at each period's mean capacity, and not at each half-hour's own.
    mean_capacity: bool = True

    def correction(self, name: str) -> Floats:
        """What is added to each sample's sum: the mean difference, for each of its days."""
        if not self.differences:
            return np.zeros_like(self.sums[name][0])
        return np.asarray(self.days * self.differences[name].mean(axis=0))

    def mean(self, name: str) -> Floats:
        """The corrected sum, averaged over samples."""
        return np.asarray(self.sums[name].mean(axis=0) + self.correction(name))

    def correction_errors(self, rejection_mw: float) -> tuple[Totals, float]:
        """The correction's standard errors: in margin, price and capacity by period, and in cost.

        A margin is a ratio, so a day's effect on it is taken to first order, numerator and
        denominator together.
        """
        means = {name: self.mean(name) for name in self.sums}
        capacity = _ratio(means["capacity"], means["hours"])
        factor = _ratio(capacity, capacity + rejection_mw)
        value, change = self._reserve_value(means)
        margin = _ratio(_availability_cost(means, factor), value)
        cost = _availability_cost(self.differences, factor)
        effect = _ratio(cost - margin * change, value)
        hourly = {n: _ratio(self.differences[n], means["hours"]) for n in ("price", "capacity")}
        by_period = {name: self._error(d) for name, d in {"margin": effect, **hourly}.items()}
        return by_period, float(self._error(cost.sum(axis=1)))

    def _reserve_value(self, means: Totals) -> tuple[Floats, Floats]:
        """A margin's denominator, and each paired day's effect on it."""
        by_day = self.differences
        if not self.mean_capacity:
            return means["reserve_value"], by_day["reserve_value"]
        capacity, price = (_ratio(means[name], means["hours"]) for name in ("capacity", "price"))
        change = capacity * by_day["price"] + price * by_day["capacity"] - by_day["deducted_value"]
        return capacity * means["price"] - means["deducted_value"], change

    def _error(self, by_day: Floats) -> Floats:
        return np.asarray(self.days * by_day.std(axis=0, ddof=1) / np.sqrt(len(by_day)))


def gather(study: Study, job: Job) -> Outcome:
    samples: list[Totals] = [{} for _ in range(study.inputs.samples)]
    differences: dict[str, list[Floats]] = {}
    chart = {}
    for block in plan.blocks(study):
        job.progress(1, "Adding up the days")
        for key, array in job.part(block.name).items():
            kind, _, name = key.partition(".")
            if kind == "sum":
                for sample, values in zip(block.samples, array, strict=True):
                    samples[sample][name] = samples[sample].get(name, 0) + values
            elif kind == "difference":
                differences.setdefault(name, []).append(array)
            elif kind == "chart":
                chart[name] = array
    return Outcome(
        sums={name: np.array([sums[name] for sums in samples]) for name in samples[0]},
        differences={name: np.concatenate(arrays) for name, arrays in differences.items()},
        chart=chart,
        days=len(study.studied),
        mean_capacity=applies(MEAN_CAPACITY, study.inputs),
    )


def _availability_cost(totals: Totals, factor: Floats) -> Floats:
    spinning, rejection, both = (
        provider_cost(totals, c) for c in ("spinning", "rejection", "both")
    )
    return spinning + factor * (both - spinning - rejection)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Zero for a period that the study does not reach."""
    return np.asarray(np.divide(top, bottom, np.zeros_like(top), where=bottom != 0))
