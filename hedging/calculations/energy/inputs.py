from collections.abc import Iterator
from itertools import pairwise

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Inputs
from hedging.calculations.energy.rows import (
    AncillaryWeek,
    Certificate,
    ClassAncillary,
    ConnectionPoint,
    Fee,
    PastWec,
    PreviousClass,
    PreviousScheme,
    SettlementClass,
)
from marketdata.calendar import show_date
from marketdata.spelling import quoted
from workings import Problem, Quantity
from workings.units import DOLLARS, MWH, PER_MWH

WEEKS = 52


class EnergyInputs(Inputs):
    classes: list[SettlementClass] = fields.table(
        SettlementClass, "Settlement classes", "A row for each.", key=["settlement_class"]
    )
    certificates: list[Certificate] = fields.table(
        Certificate,
        "Certificates",
        "A row for each scheme and calendar year. A scheme costs the mean over its years.",
        key=["scheme", "year"],
    )
    fees: list[Fee] = fields.table(Fee, "Market fees", "AEMO's fees.", key=["fee"])
    connection_mwh: Quantity | None = fields.number(
        "Energy of a connection",
        MWH._replace(places=2),
        "A year's, to spread fees for each connection over. Left blank, they are kept apart, for a "
        "retail tariff's supply charge.",
        default=None,
        gt=0,
    )
    ancillary: Quantity | None = fields.number(
        "Ancillary services", PER_MWH, "Or give the weeks below.", default=None, ge=0
    )
    ancillary_weeks: list[AncillaryWeek] = fields.table(
        AncillaryWeek,
        "Ancillary services by week",
        "The latest 52 weeks' cost is spread over their energy.",
        key=["week"],
        default=[],
    )
    class_ancillary: list[ClassAncillary] = fields.table(
        ClassAncillary,
        "Ancillary services by class",
        "For classes in another region.",
        key=["settlement_class"],
        default=[],
    )
    rert: Quantity | None = fields.number(
        "RERT",
        PER_MWH,
        "The Reliability and Emergency Reserve Trader, if it was used. Or give its cost "
        "and energy.",
        default=None,
        ge=0,
    )
    rert_cost: Quantity | None = fields.number(
        "RERT cost", DOLLARS, "In the region over the last 12 months.", default=None, ge=0
    )
    rert_energy_mwh: Quantity | None = fields.number(
        "RERT energy", MWH, "The energy that its cost is recovered from.", default=None, gt=0
    )
    connection_points: list[ConnectionPoint] = fields.table(
        ConnectionPoint,
        "Connection points",
        "A network's MLF is the mean of its points', weighted by energy.",
        key=["network", "point"],
        default=[],
    )
    rounding: str = fields.choice(
        "Rounding",
        "Whether each part, and the total, is rounded half up.",
        {"cent": "To the cent", "none": "Not rounded"},
        default="cent",
    )
    previous_classes: list[PreviousClass] = fields.table(
        PreviousClass,
        "Last year's classes",
        "For comparison only.",
        key=["settlement_class"],
        default=[],
    )
    previous_schemes: list[PreviousScheme] = fields.table(
        PreviousScheme, "Last year's schemes", "For comparison only.", key=["scheme"], default=[]
    )
    previous_ancillary: Quantity | None = fields.number(
        "Last year's ancillary services", PER_MWH, "For comparison only.", default=None, ge=0
    )
    previous_rert: Quantity | None = fields.number(
        "Last year's RERT", PER_MWH, "For comparison only.", default=None, ge=0
    )
    past_wecs: list[PastWec] = fields.table(
        PastWec,
        "Past WECs",
        "To chart the trend: earlier determinations, up to last year's.",
        key=["year", "settlement_class"],
        default=[],
    )

    def latest_weeks(self) -> list[AncillaryWeek]:
        return sorted(self.ancillary_weeks, key=lambda row: row.week)[-WEEKS:]

    def rules(self) -> Iterator[Problem]:
        yield from self._ancillary_problems()
        derived = [self.rert_cost is not None, self.rert_energy_mwh is not None]
        if any(derived) and (self.rert is not None or not all(derived)):
            yield Problem("rert", "Give either this, or both the RERT cost and its energy.")
        networks = [row.network for row in self.connection_points]
        yield from _unknown("classes", "network", [row.network for row in self.classes], networks)
        names = [row.settlement_class for row in self.classes]
        for table in ("previous_classes", "past_wecs", "class_ancillary"):
            before = [row.settlement_class for row in getattr(self, table)]
            yield from _unknown(table, "settlement_class", before, names)
        schemes = [row.scheme for row in self.certificates]
        for index, row in enumerate(self.classes):
            for name in (name for name in row.schemes or () if name not in schemes):
                message = f"{quoted(name)} is not among the certificates.{nearest(name, schemes)}"
                yield Problem(f"classes/{index}/schemes", message)
        if self.connection_mwh is not None and all(r.per_connection is None for r in self.fees):
            yield Problem("connection_mwh", "No fee is for each connection. Clear this.")
        # One scheme under two spellings would be charged twice, where its years are averaged.
        yield from _respelt("certificates", "scheme", [row.scheme for row in self.certificates])
        yield from _respelt("connection_points", "network", networks)

    def _ancillary_problems(self) -> Iterator[Problem]:
        weeks = [row.week for row in self.latest_weeks()]
        if (self.ancillary is None) != bool(weeks):
            yield Problem("ancillary", f"Give either this, or {WEEKS} weeks of cost and energy.")
        elif 0 < len(weeks) < WEEKS:
            yield Problem("ancillary_weeks", f"{WEEKS} weeks are needed, not {len(weeks)}.")
        for first, second in pairwise(weeks):
            if (second - first).days != 7:
                message = f"{show_date(second)} is not the week after {show_date(first)}."
                yield Problem("ancillary_weeks", f"{message} Add any that are missing.")


def _unknown(
    table: str, column: str, given: list[str | None], known: list[str]
) -> Iterator[Problem]:
    where = "connection points" if column == "network" else "settlement classes"
    for index, name in enumerate(given):
        if name and name not in known:
            message = f"{quoted(name)} is not among the {where}.{nearest(name, known)}"
            yield Problem(f"{table}/{index}/{column}", message)


def _respelt(table: str, column: str, names: list[str]) -> Iterator[Problem]:
    spellings: dict[str, str] = {}
    for index, name in enumerate(names):
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            yield Problem(f"{table}/{index}/{column}", f"Spell this {quoted(first)}, as above.")
