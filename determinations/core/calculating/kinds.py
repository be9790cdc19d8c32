"""What a kind of component is, and the register of them."""

from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from determinations.core.calculating.corrections import EVERY_KIND, Correction
from determinations.core.calculating.entries import record_inputs
from determinations.core.calculating.link_checks import check_links
from determinations.core.calculating.prices import Declaration
from determinations.core.inputs.links import Arrays, Links, Raw, nearest
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.outputs import Output
from determinations.core.inputs.parsing import parse
from determinations.core.registry import REGISTRY
from marketdata.spelling import quoted
from marketdata.supplied import keeping
from workings import Refusal, Result
from workings.record import Record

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


class Aids(NamedTuple):
    """What the editor shows beside a kind's inputs as they are typed."""

    # Each row's value, by the row's path, for a table that has a `result_heading`.
    values: Mapping[str, str]
    # The words that complete what is typed in a column, each with a hint, by TABLE/COLUMN.
    completions: Mapping[str, Sequence[tuple[str, str]]]
    # Headings for columns that other inputs name, by TABLE/COLUMN.
    headings: Mapping[str, str] = {}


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
    # Seconds that each part should take, by name. Without it, all count alike.
    weigh_parts: Callable[[Any], Mapping[str, float]] | None = None
    # Seconds that a simulation should take on one worker.
    estimate: Callable[[Any], float] | None = None
    # Whether this arithmetic is heavy enough, with these inputs, to be done on a worker.
    heavy: Callable[[Any], bool] | None = None
    # Next year's raw inputs from this year's. Rows keep their sources by their key.
    roll_forward: Callable[[Raw], Raw] | None = None
    # Before that, puts in what must stay as it was published, with a `Ref` for each number.
    hold: Callable[[Raw, Record], Raw] | None = None
    # The next period's, once the last year is decided. A `Ref` in them carries a figure over.
    next_period: Callable[[Raw, Record], Raw] | None = None
    downloads: Mapping[str, Download] = field(default_factory=dict)
    # Paths that are confidential unless staff or the file say otherwise.
    confidential: Sequence[str] = ()
    # What other components can take whole, by the name that the result offers it under.
    outputs: Mapping[str, Output] = field(default_factory=dict)
    # The document and clause of each main formula, by its figure's name up to the first slash.
    citations: Mapping[str, str] = field(default_factory=dict)
    # Inputs that turn off costly advice, which the public's what-if goes without.
    advice_off: Mapping[str, Any] = field(default_factory=dict)
    # Which of its numbers are prices or typical bills, for a determination to lead with.
    prices: Sequence[Declaration] = ()
    # Optional inputs that most people need. The form folds the others away until they are used.
    essentials: Sequence[str] = ()
    # Those of them that are optional only because another input can stand in.
    usually_needed: Sequence[str] = ()
    # Given as much of the raw inputs as could be read, their result if they have one, and
    # what they can link to.
    aids: Callable[[Raw, Record | None, Links], Aids] | None = None
    # Its own corrections. `history` adds those of every kind.
    corrections: Sequence[Correction] = ()

    @property
    def history(self) -> list[Correction]:
        """Every correction to this kind, oldest first."""
        return sorted([*EVERY_KIND, *self.corrections], key=lambda correction: correction.made)

    @property
    def revision(self) -> int:
        return 1 + len(self.history)

    def corrections_since(self, revision: int) -> list[Correction]:
        return self.history[max(revision, 1) - 1 :]

    def takes_year(self, raw: Raw) -> bool:
        """Whether these inputs leave a year to the version."""
        specs = specs_of(self.inputs).items()
        return any(spec.from_version and raw.get(name) is None for name, spec in specs)

    def needs_worker(self, inputs: Inputs) -> bool:
        return bool(self.simulate or (self.heavy and self.heavy(inputs)))

    def parse(self, raw: Raw, links: Links) -> Inputs:
        return parse(self.inputs, raw, links)

    def run(self, inputs: Inputs, raw: Raw, job: Job | None = None) -> Result:
        around = inputs.surroundings
        with keeping(around.supplied):
            if self.simulate:
                result = self.simulate(inputs, job or Job())
            else:
                assert self.calculate
                result = self.calculate(inputs)
        record_inputs(result, inputs, raw)
        check_links(result, inputs)
        record = result.record
        record.revision, record.supplied = self.revision, around.supplied
        for name, node in [*record.figures.items(), *record.checks.items()]:
            if citation := self.citations.get(name.partition("/")[0]):
                record.nodes[node].citation = record.nodes[node].citation or citation
        return result


KINDS: MutableMapping[str, Kind] = REGISTRY


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise Refusal(f"There is no kind {quoted(name)}.{nearest(name, list(KINDS))}", "kind")
    return KINDS[name]
