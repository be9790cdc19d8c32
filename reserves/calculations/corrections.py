"""What earlier releases got wrong about margins."""

from datetime import date

from determinations.core.calculating.corrections import Correction
from determinations.core.inputs.model import Inputs

MEAN_CAPACITY = Correction(
    "mean-capacity",
    date(2026, 12, 24),
    "A study's margin is paid on each period's mean reserve capacity, as the market rules pay it. "
    "Before, each half-hour had its own capacity.",
)
FALLBACK_TRANSPORT = Correction(
    "fallback-transport",
    date(2026, 12, 24),
    "A fallback fuel has its own transport charge, and a liquid fuel pays no gas pipeline's. "
    "Before, every fuel paid the charge of the unit's own.",
)
TIGHT_RELAXATION = Correction(
    "tight-relaxation",
    date(2026, 12, 24),
    "A relaxed day, and every look-ahead, keeps enough whole units on for load following. Before, "
    "a fraction of a unit would do, which overstated what spinning reserve costs.",
)
STATED_ERRORS = Correction(
    "stated-errors",
    date(2026, 12, 24),
    "A sampled study of one outage sample states its exact days' error beside each answer, and a "
    "relaxed study's answers are called estimates wherever they are linked. No figure moves.",
    adds=True,
)
WESTERN_TIME = Correction(
    "western-time",
    date(2026, 12, 25),
    "A time that is written with a zone is converted to Western Australian time. Before, it was "
    "converted to eastern time, which moved the peak by two hours.",
)
RESERVE_CAUTIONS = Correction(
    "reserve-cautions",
    date(2026, 12, 25),
    "Warnings of inputs that are unlikely or have no effect, and a doubt where a load stands for "
    "another year with no forecast. No figure moves.",
    adds=True,
)


def applies(correction: Correction, inputs: Inputs) -> bool:
    """False only while `verify` repeats a result from before it."""
    return correction.name not in inputs.surroundings.uncorrected
