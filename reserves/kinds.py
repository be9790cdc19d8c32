"""The kinds of this app. `catalogue.py` names each one."""

from determinations.core.calculating.kinds import Download, Kind
from determinations.core.calculating.prices import headlines
from determinations.core.inputs.outputs import Output
from reserves.calculations import corrections, escalation, payment, rolling, transport
from reserves.calculations.margins import report as margins
from reserves.calculations.margins.inputs import PERIOD_TABLE, SAMPLE_COSTS, MarginInputs
from reserves.calculations.study import blocks, charts, progress, report
from reserves.calculations.study.inputs import StudyInputs

JACOBS = "Jacobs, 2015/16 Margin Peak and Margin Off-peak Review, 8 December 2014"
MARGINS = {"availability_cost": f"{JACOBS}, section 2.3", "margin": f"{JACOBS}, section 2.4"}
SUBJECT = "Reserves"

MARGIN_STUDY = Kind(
    name="margin-study",
    title="Margin study",
    description="What spinning reserve costs its provider, by unit commitment with and without it.",
    subject=SUBJECT,
    inputs=StudyInputs,
    essentials=["energy_gwh", "summer_peak_mw", "winter_peak_mw", "traces", "nodes", "lines"],
    split=progress.split,
    solve_part=blocks.solve_part,
    simulate=report.simulate,
    describe_parts=progress.describe_parts,
    estimate=progress.estimate,
    weigh_parts=progress.weigh_parts,
    roll_forward=rolling.study,
    downloads={"day": Download("The charted day, by case and unit", charts.day_csv)},
    outputs={"periods": Output(PERIOD_TABLE), "samples": Output(SAMPLE_COSTS)},
    citations=MARGINS,
    corrections=[
        corrections.MEAN_CAPACITY,
        corrections.FALLBACK_TRANSPORT,
        corrections.TIGHT_RELAXATION,
        corrections.STATED_ERRORS,
        corrections.WESTERN_TIME,
        corrections.RESERVE_CAUTIONS,
    ],
    prices=[headlines],
)

MARGIN_VALUES = Kind(
    name="margin-values",
    title="Margin values",
    description="Spinning reserve margins from each sample's costs, typed in or from a study.",
    subject=SUBJECT,
    inputs=MarginInputs,
    calculate=margins.calculate,
    prices=[headlines],
    roll_forward=rolling.margins,
    citations=MARGINS,
    corrections=[corrections.STATED_ERRORS, corrections.RESERVE_CAUTIONS],
)

GAS_TRANSPORT = Kind(
    name="gas-transport",
    title="Gas transport",
    description="Pipeline tariffs as a charge for each GJ that a generator burns.",
    subject=SUBJECT,
    inputs=transport.TransportInputs,
    calculate=transport.calculate,
    roll_forward=rolling.transport,
    corrections=[corrections.RESERVE_CAUTIONS],
    citations={
        "total": f"{JACOBS}, section 7.1.1",
        "tariff": f"{JACOBS}, Appendix A.1.3",
        "cpi_change": f"{JACOBS}, Appendix A.1.2",
        "real_tariff": f"{JACOBS}, Appendix A.1.4",
        "capacity_tariff": f"{JACOBS}, Appendix A.1.5",
        "capacity_tariff_per_km": f"{JACOBS}, Appendix A.1.6",
    },
)

COST_ESCALATION = Kind(
    name="cost-escalation",
    title="Cost escalation",
    description="Costs from other years, in one quarter's dollars by a city's CPI.",
    subject=SUBJECT,
    inputs=escalation.EscalationInputs,
    essentials=["cpi", "city", "forecast_inflation"],
    calculate=escalation.calculate,
    roll_forward=rolling.escalation,
    corrections=[corrections.RESERVE_CAUTIONS],
    citations={"factor": f"{JACOBS}, section 1"},
)

MARGIN_PAYMENT = Kind(
    name="margin-payment",
    title="Spinning reserve payment",
    description="What the provider is paid in each half-hour, from the margins and actual prices.",
    subject=SUBJECT,
    inputs=payment.PaymentInputs,
    calculate=payment.calculate,
    heavy=payment.is_heavy,
    roll_forward=rolling.payment,
    corrections=[corrections.WESTERN_TIME],
    downloads={"intervals": Download("Every interval", payment.interval_csv)},
    citations={"payment": f"{JACOBS}, section 2.4"},
)
