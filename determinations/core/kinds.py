"""What a kind of component is, and the register of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from determinations.core.entries import record_inputs
from determinations.core.links import Arrays, Links, Raw, nearest
from determinations.core.model import Inputs
from determinations.core.parsing import parse
from marketdata.spelling import quoted
from workings import Refusal, Result

# Told the fraction done, and words for it.
Progress = Callable[[float, str], None]


class Cancelled(Exception):
    """Raised through a simulation by `Job.progress` when its run should stop."""


@dataclass
class Job:
    """A simulation's view of its run. Report progress often: that is where cancelling happens."""

    progress: Progress = lambda fraction, message: None
    # The arrays that `solve_part` returned, by part name. Each is read when it is asked for.
    part: Callable[[str], Arrays] = lambda name: {}


class Download(NamedTuple):
    """A CSV file too long for a page, written from a result's arrays."""

    title: str
    write: Callable[[Arrays], Iterator[str]]


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Give `calculate` for arithmetic, done in the request, or `simulate` for work on a worker.

    A simulation may `split` into named parts. Each is solved by `solve_part`, on any worker and
    in any order, and saved; `simulate` then reads them from its job.
    """

    name: str
    title: str
    description: str
    subject: str
    inputs: type[Inputs]
    calculate: Callable[[Any], Result] | None = None
    simulate: Callable[[Any, Job], Result] | None = None
    split: Callable[[Any], Sequence[str]] | None = None
    solve_part: Callable[[Any, str, Job], Arrays] | None = None
    # Words for progress through the parts, given the inputs and the names of those solved.
    describe_parts: Callable[[Any, Sequence[str]], str] | None = None
    # Seconds that a simulation should take on one worker.
    estimate: Callable[[Any], float] | None = None
    # Next year's raw inputs from this year's. Rows keep their sources by their key.
    roll_forward: Callable[[Raw], Raw] | None = None
    downloads: Mapping[str, Download] = field(default_factory=dict)
    # Paths that are confidential unless staff or the file say otherwise.
    confidential: Sequence[str] = ()

    def parse(self, raw: Raw, links: Links) -> Inputs:
        return parse(self.inputs, raw, links)

    def run(self, inputs: Inputs, raw: Raw, job: Job | None = None) -> Result:
        if self.simulate:
            result = self.simulate(inputs, job or Job())
        else:
            assert self.calculate
            result = self.calculate(inputs)
        record_inputs(result, inputs, raw)
        return result


KINDS: dict[str, Kind] = {}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise Refusal(f"There is no kind {quoted(name)}.{nearest(name, KINDS)}", "kind")
    return KINDS[name]
