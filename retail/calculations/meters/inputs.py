from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.outputs import PRICE_TABLE, TARIFFS
from marketdata.billing import Tariff, tariffs_from
from marketdata.billing.tariff import BLOCK_SPANS, CIRCUITS, GENERAL
from marketdata.errors import ReadError
from marketdata.spelling import quoted
from retail.calculations import terms
from workings import Problem, Quantity, Refusal, Unit
from workings.result import Part
from workings.units import PERCENT

# About twenty meters for a year.
MOST_BYTES_IN_A_REQUEST = 2_000_000
PRICED = ("tariffs", "feed_in", "network_prices")


def _price(label: str, help: str, **options: Any) -> Any:
    def unit(row: Mapping[str, Any]) -> str:
        return str(row.get("unit", ""))

    return fields.number(label, Unit("", 4), help, measured_in=unit, **options)


class Named(Row):
    tariff: str = fields.text("Tariff", "The tariff's name or code.")
    charge: str = fields.text("Charge", "The part of the tariff, such as Supply or Peak.")


class Priced(Named):
    unit: str = fields.text("Unit", "Such as c/day, c/kWh or $/kW/month.")
    price: Quantity = _price("Price", "In the row's unit, without GST.", this_year=True)
    previous_price: Quantity | None = _price("Previous price", "Last year's.", default=None)


class Terms(Named):
    times: str | None = terms.times_field()
    circuit: str | None = fields.choice(
        "Circuit", "Left blank, general use.", CIRCUITS, default=None
    )
    block_of: str | None = terms.block_of_field()
    above_kwh: Quantity | None = terms.above_field()

    def rules(self) -> Iterator[Problem]:
        yield from terms.block_problems(self)


class ChargeRow(Terms, Priced):
    typical_kwh: Quantity | None = fields.number(
        "Typical use", terms.KWH, "A year's, to share a household's total by.", default=None, ge=0
    )
    gst: Quantity | None = fields.number("GST", PERCENT, "If it has its own.", default=None, ge=0)
    region: str | None = terms.region_field()
    clock: str | None = terms.clock_field()
    block_span: str | None = fields.choice(
        "Blocks",
        "The span over which use fills a block. Left blank, each quarter.",
        BLOCK_SPANS,
        default=None,
    )


class NetworkPrice(Priced):
    tariff_class: str | None = fields.text("Tariff class", "Each tariff has one.", default=None)


def _charges(row: type[Row], label: str, help: str, **options: Any) -> Any:
    return fields.table(row, label, help, key=["tariff", "charge"], default=[], **options)


class MeterInputs(Inputs):
    meters: Data = fields.files(
        "Meters", "NEM12 files, for one meter or thousands.", formats=("nem12",)
    )
    tariffs: list[ChargeRow] = _charges(
        ChargeRow, "Tariffs", "From a retail tariff, or a typed row for each charge.", takes=TARIFFS
    )
    feed_in: list[ChargeRow] = _charges(
        ChargeRow, "Feed-in tariffs", "Name one under “Add to each”.", takes=TARIFFS
    )
    network_prices: list[NetworkPrice] = _charges(
        NetworkPrice, "Network prices", "From a price list or a tariff proposal.", takes=PRICE_TABLE
    )
    network_times: list[Terms] = _charges(
        Terms, "Network times", "For each network charge that is not for general use at any time."
    )
    only: list[str] | None = fields.names(
        "Tariffs to bill", "Left blank, every tariff that prices general use.", default=None
    )
    add_ons: list[str] | None = fields.names(
        "Add to each", "A controlled-load tariff, a feed-in tariff, or both.", default=None
    )
    moving_from: str | None = fields.text(
        "Moving from",
        "The tariff that every meter was on. Left blank, the one being billed.",
        default=None,
    )
    controlled: list[str] | None = fields.names(
        "Controlled load channels",
        "Suffixes, such as E2. Any other import is general use.",
        default=None,
    )
    first: date | None = fields.day(
        "From",
        "Left blank, a year before the last day, or the first reading.",
        default=None,
        name="from",
    )
    last: date | None = fields.day("To", "Left blank, the last reading.", default=None, name="to")
    incomplete: str = fields.choice(
        "Meters with missing days",
        "No reading is ever estimated here.",
        {"refuse": "Refuse them", "leave-out": "Leave them out, and name them"},
        default="refuse",
    )
    gst: Quantity = fields.number(
        "GST", PERCENT, "For tariffs that give none.", default="0.1", ge=0
    )
    region: str | None = terms.region_field()
    clock: str | None = terms.clock_field()

    def rows(self) -> list[dict[str, Part]]:
        """The charges of the tariffs in use, as `tariffs_from` takes them."""
        times = {(row.tariff, row.charge): dict(row) for row in self.network_times}
        rows = [dict(row) for row in (*self.tariffs, *self.feed_in)]
        rows += [dict(row) | times.get((row.tariff, row.charge), {}) for row in self.network_prices]
        wanted = self.only and [*self.only, *(self.add_ons or ()), self.moving_from or ""]
        given = [
            {k: v for k, v in row.items() if v is not None and k != "tariff_class"} for row in rows
        ]
        shared = {"gst": self.gst, "region": self.region, "clock": self.clock}
        stated = {(row["tariff"], name) for row in given for name in row}
        for row in given:
            row |= {name: v for name, v in shared.items() if (row["tariff"], name) not in stated}
        return [row for row in given if not wanted or row["tariff"] in wanted]

    def billable(self) -> dict[str, Tariff]:
        plain = (
            {k: v.value if isinstance(v, Quantity) else v for k, v in row.items()}
            for row in self.rows()
        )
        try:
            tariffs = tariffs_from(plain)
            for tariff in tariffs.values():
                _ = tariff.grids
        except ReadError as error:
            raise Refusal(
                str(error), "network_times" if self.network_prices else "tariffs"
            ) from None
        return tariffs

    def billed(self, tariffs: dict[str, Tariff]) -> list[str]:
        return self.only or [name for name, tariff in tariffs.items() if GENERAL in tariff.circuits]

    def is_heavy(self) -> bool:
        return (
            sum(len(file.content) for file in self.meters.dataset.files()) > MOST_BYTES_IN_A_REQUEST
        )

    def rules(self) -> Iterator[Problem]:
        known = [row.tariff for row in (*self.tariffs, *self.feed_in, *self.network_prices)]
        named = {
            "only": self.only,
            "add_ons": self.add_ons,
            "moving_from": [self.moving_from or ""],
        }
        problems = [
            Problem(path, f"{quoted(name)} is not among the tariffs.{nearest(name, known)}")
            for path, names in named.items()
            for name in names or ()
            if name and name not in known
        ]
        priced = [(row.tariff, row.charge) for row in self.network_prices]
        problems += [
            Problem(f"network_times/{index}/charge", "The network prices have no such charge.")
            for index, row in enumerate(self.network_times)
            if (row.tariff, row.charge) not in priced
        ]
        problems += self._shared_names()
        for table in PRICED:
            problems += terms.taxed_links(table, getattr(self, table))
        yield from problems
        if not problems and not self.billed(self.billable()):
            yield Problem("tariffs", "This is needed: a tariff for general use, or network prices.")

    def _shared_names(self) -> Iterator[Problem]:
        """Charges are gathered by tariff, so two tariffs of one name would be billed as one."""
        in_use = {row["tariff"] for row in self.rows()}
        origins: dict[str, tuple[str, str | None]] = {}
        for table in PRICED:
            for row in (row for row in getattr(self, table) if row.tariff in in_use):
                origin = table, getattr(row, "tariff_class", None)
                if origins.setdefault(row.tariff, origin) != origin:
                    message = f"Two tariffs are named {quoted(row.tariff)}. Give each its own name."
                    yield Problem(table, message)
                    return
