from determinations.core.kinds import Download, Kind
from determinations.models import Component
from reserves.calculations import rolling, transport
from reserves.calculations.margins import report as margins
from reserves.calculations.margins.inputs import MarginInputs
from reserves.calculations.study import blocks, charts, progress, report
from reserves.calculations.study.inputs import StudyInputs

SUBJECT = "Reserves"


class MarginStudy(Component):
    declares = Kind(
        name="margin-study",
        title="Margin study",
        description="What spinning reserve costs its provider, by unit commitment with and "
        "without it.",
        subject=SUBJECT,
        inputs=StudyInputs,
        split=progress.split,
        solve_part=blocks.solve_part,
        simulate=report.simulate,
        describe_parts=progress.describe_parts,
        estimate=progress.estimate,
        roll_forward=rolling.study,
        downloads={"day": Download("The charted day, by case and unit", charts.day_csv)},
    )

    class Meta:
        proxy = True


class MarginValues(Component):
    declares = Kind(
        name="margin-values",
        title="Margin values",
        description="Spinning reserve margins from each sample's costs, typed in or from a study.",
        subject=SUBJECT,
        inputs=MarginInputs,
        calculate=margins.calculate,
    )

    class Meta:
        proxy = True


class GasTransport(Component):
    declares = Kind(
        name="gas-transport",
        title="Gas transport",
        description="Pipeline tariffs as a charge for each GJ that a generator burns.",
        subject=SUBJECT,
        inputs=transport.TransportInputs,
        calculate=transport.calculate,
        roll_forward=rolling.transport,
    )

    class Meta:
        proxy = True
