"""How a study is divided: its blocks of days, and which days are solved exactly."""

from typing import NamedTuple

import numpy as np

from optimiser.system import STEPS_A_DAY
from reserves.calculations.study.demand import months_of
from reserves.calculations.study.study import Study


class Block(NamedTuple):
    """Consecutive days of one outage sample, which counts from 0."""

    sample: int
    days: range

    @property
    def name(self) -> str:
        return f"{self.sample}:{self.days.start}:{self.days.stop}"

    @classmethod
    def named(cls, name: str) -> "Block":
        sample, first, after = map(int, name.split(":"))
        return cls(sample, range(first, after))


def blocks(study: Study) -> list[Block]:
    days, length = study.studied, study.inputs.block_days
    return [
        Block(sample, days[first : first + length])
        for sample in range(study.inputs.samples)
        for first in range(0, len(days), length)
    ]


def warm_up(study: Study, block: Block) -> range:
    """Days solved before a block and thrown away: enough to outlast the longest minimum time."""
    count = -(-study.system.fleet.memory // STEPS_A_DAY)
    return range(max(block.days.start - count, study.studied.start), block.days.start)


def sample_days(study: Study) -> int:
    return len(study.studied) * study.inputs.samples


def commitment(study: Study) -> str:
    """The mode in force. A sampled study with no more days than its exact days is exact."""
    inputs = study.inputs
    short = inputs.commitment == "sampled" and sample_days(study) <= inputs.exact_days
    return "exact" if short else inputs.commitment


def paired_days(study: Study) -> set[tuple[int, int]]:
    """The (sample, day) pairs that a sampled study solves both ways.

    Days are ordered by type, season and date, and taken at even steps from a random start, so
    each is as likely as any other and each season and type has its share. Samples take turns.
    """
    inputs = study.inputs
    if commitment(study) != "sampled":
        return set()
    days = np.array(study.studied)
    dates = study.days[days]
    ordered = days[np.lexsort((days, months_of(dates) % 12 // 3, np.is_busday(dates)))]
    random = np.random.default_rng(inputs.seed)
    turns = np.arange(inputs.exact_days)
    picks = ((turns + random.random()) * len(days) / inputs.exact_days).astype(int)
    samples = (turns + random.integers(inputs.samples)) % inputs.samples
    return set(zip(samples.tolist(), ordered[picks].tolist(), strict=True))
