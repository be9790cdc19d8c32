"""How a study is divided: its blocks of days, and which days are solved exactly."""

from typing import NamedTuple

import numpy as np

from optimiser.system import STEPS_A_DAY
from reserves.calculations.study.demand import months_of
from reserves.calculations.study.study import Study

# A day solves sooner from the same day of another sample, so a block takes several together.
MOST_TOGETHER = 10
# But there stay this many blocks, where there can be, for workers to share.
FEWEST_BLOCKS = 8


class Block(NamedTuple):
    """Consecutive days of `together` outage samples, from `sample`, which counts from 0."""

    sample: int
    days: range
    together: int = 1

    @property
    def name(self) -> str:
        more = f":{self.together}" if self.together > 1 else ""
        return f"{self.sample}:{self.days.start}:{self.days.stop}{more}"

    @property
    def samples(self) -> range:
        return range(self.sample, self.sample + self.together)

    @classmethod
    def named(cls, name: str) -> "Block":
        sample, first, after, *together = map(int, name.split(":"))
        return cls(sample, range(first, after), *together)


def blocks(study: Study) -> list[Block]:
    days, length, samples = study.studied, study.inputs.block_days, study.inputs.samples
    spans = [days[first : first + length] for first in range(0, len(days), length)]
    together = 1
    if study.system.tight and commitment(study) != "exact":
        together = min(max(samples * len(spans) // FEWEST_BLOCKS, 1), MOST_TOGETHER)
    return [
        Block(sample, span, min(together, samples - sample))
        for sample in range(0, samples, together)
        for span in spans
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
