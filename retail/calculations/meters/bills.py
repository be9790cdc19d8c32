"""Every meter billed on each tariff, before and after. No NMI enters a figure or a table."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from determinations.core.inputs.links import Arrays
from determinations.exports.csv_files import as_text
from marketdata.billing import Readings, Tariff, bill_meter, bill_meters
from marketdata.billing.measuring import Floats
from marketdata.billing.tariff import CONTROLLED, EXPORT, FEED_IN, GENERAL, SUPPLY
from marketdata.errors import ReadError
from marketdata.formats.meters import METER_DAYS, some
from retail.calculations import terms
from retail.calculations.meters import spread
from retail.calculations.meters.inputs import MeterInputs
from workings import Refusal, Result, Unit
from workings.result import Part
from workings.scope import NOMINAL
from workings.units import COUNT, DAYS, DOLLARS


def calculate(inputs: MeterInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL)
    readings, tariffs = _readings(result, inputs), inputs.billable()
    names, add_ons = inputs.billed(tariffs), [tariffs[name] for name in inputs.add_ons or ()]
    compared = _compared(result, inputs, tariffs, names)
    try:
        after = dict(
            zip(names, _totals([tariffs[n] for n in names], add_ons, readings), strict=True)
        )
        earlier = [t.last_year() if t.has_previous else t for t in add_ons]
        before = dict(
            zip(compared, _totals(list(compared.values()), earlier, readings), strict=True)
        )
    except ReadError as error:
        raise Refusal(str(error), "add_ons" if add_ons or inputs.controlled else "region") from None
    how = "From the meters' files."
    count = result.found("Meters billed", len(readings.meters), COUNT, how=how, name="meters")
    days = result.found("Days billed", len(readings.days), DAYS, how=how, name="days")
    spread.report(result, readings, after, before)
    result.say("The bills are for ", days, ", with GST. The number of meters is ", count, ".")
    for name in names if len(readings.meters) == 1 else ():
        _itemise(result, reduce(Tariff.plus, _taken(add_ons, readings), tariffs[name]), readings)
    for tariff in add_ons:
        result.reading(f"{tariff.name} is added for the meters that have use for it.")
        if before and not tariff.has_previous:
            result.warn(f"{tariff.name} has no prices for last year, so this year's stand in both.")
    result.offer("tariffs", _offered(inputs))
    result.arrays = {
        "meters": np.array(readings.meters),
        "headings": np.array(
            ["General use (kWh)", "Controlled load (kWh)", "Exports (kWh)"]
            + [
                f"{name}, {side} ($)"
                for side, own in [("before", before), ("bill", after)]
                for name in own
            ]
        ),
        "columns": np.array(
            [*map(readings.kwh, (GENERAL, CONTROLLED, EXPORT)), *before.values(), *after.values()]
        ),
    }
    return result


def _readings(result: Result, inputs: MeterInputs) -> Readings:
    parsed = inputs.meters.read(METER_DAYS)
    try:
        readings = Readings.of(
            parsed.frame,
            first=inputs.first,
            last=inputs.last,
            controlled=inputs.controlled or (),
            leave_out_incomplete=inputs.incomplete == "leave-out",
        )
    except ReadError as error:
        raise Refusal(str(error), "meters") from None
    result.note(f"The readings run from {readings.span}.")
    for note in [*parsed.summary.notes, *(f"Left out {text}" for text in parsed.summary.left_out)]:
        result.note(f"{note}.")
    if lacking := readings.incomplete:
        named = some(f"{meter} ({days})" for meter, days in lacking.items())
        result.warn(f"Meters with missing days are left out: {len(lacking):,}. They are {named}.")
    if len(readings.days) < 365:
        result.warn(
            "The readings are for less than a year, and the bills are not scaled up to one."
        )
    imports = sorted(s for s in parsed.frame["suffix"].unique() if s.startswith("E"))
    if imports[1:] and not inputs.controlled:
        result.warn(
            f"Channels {', '.join(imports)} are all billed as general use. Name any that is "
            "controlled load."
        )
    return readings


def _compared(
    result: Result, inputs: MeterInputs, tariffs: dict[str, Tariff], names: list[str]
) -> dict[str, Tariff]:
    """What each tariff's bills are compared with."""
    if inputs.moving_from is None:
        known = {name: tariffs[name].last_year() for name in names if tariffs[name].has_previous}
        if known:
            result.reading("Each change is from the same tariff at last year's prices.")
        return known
    old = tariffs[inputs.moving_from]
    year = "last year's" if old.has_previous else "this year's"
    result.reading(f"Each change is from {old.name} at {year} prices.")
    return dict.fromkeys(names, old.last_year() if old.has_previous else old)


def _uses(add_on: Tariff, readings: Readings) -> np.ndarray:
    circuits = (EXPORT if circuit == FEED_IN else circuit for circuit in add_on.circuits)
    return np.asarray(sum(map(readings.kwh, circuits), np.zeros(len(readings.meters))) > 0)


def _unfixed(add_on: Tariff) -> Tariff:
    return replace(add_on, charges=tuple(c for c in add_on.charges if c.basis.kind != SUPPLY))


def _taken(add_ons: Sequence[Tariff], readings: Readings) -> list[Tariff]:
    return [each if _uses(each, readings).all() else _unfixed(each) for each in add_ons]


def _totals(tariffs: list[Tariff], add_ons: list[Tariff], readings: Readings) -> Floats:
    """By tariff and meter. A meter pays an add-on's supply charge only if it uses the add-on."""
    if not tariffs:
        return np.empty((0, len(readings.meters)))
    choices = [[a if a is own else _unfixed(a) for a in add_ons] for own in (None, *add_ons)]
    combined = [reduce(Tariff.plus, chosen, tariff) for chosen in choices for tariff in tariffs]
    plain, *others = bill_meters(combined, readings).reshape(len(choices), len(tariffs), -1)
    extras = (
        (with_it - plain) * _uses(a, readings) for a, with_it in zip(add_ons, others, strict=True)
    )
    return np.asarray(sum(extras, plain))


def _itemise(result: Result, tariff: Tariff, readings: Readings) -> None:
    bill = bill_meter(tariff, readings)
    rows: list[list[Part]] = []
    for line in bill.lines:
        name, how = f"{tariff.name}, {line.charge.name}", "From the meter's half-hours."
        amount = result.found(
            f"Billed on, {name}", line.quantity, Unit(line.measured_in, 2), how=how
        )
        rows.append(
            [
                line.charge.name,
                amount,
                result.found(f"Charge, {name}", line.amount, DOLLARS, how=how),
            ]
        )
    for label, value in [("GST", bill.gst), ("Total", bill.total)]:
        figure = result.found(f"{label}, {tariff.name}", value, DOLLARS, how="From the charges.")
        rows.append([label, None, figure])
    terms.table(result, f"The bill on {tariff.name}", ["Charge", "Billed on", "Amount"], rows)


def _offered(inputs: MeterInputs) -> list[dict[str, Part]]:
    """Tariffs that came by a link are offered where they were decided."""
    linked = {row.tariff for row in (*inputs.tariffs, *inputs.feed_in) if row.price.link}
    return [row for row in inputs.rows() if row["tariff"] not in linked]


def write_bills(arrays: Arrays) -> Iterator[str]:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["NMI", *map(as_text, arrays["headings"].tolist())])
    for meter, values in zip(arrays["meters"].tolist(), arrays["columns"].T.tolist(), strict=True):
        writer.writerow([meter, *(f"{value:.2f}" for value in values)])
    yield text.getvalue()
