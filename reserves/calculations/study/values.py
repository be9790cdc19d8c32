"""A study's inputs, before the rules that span them. `inputs` adds those."""

from datetime import date

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Inputs
from reserves.calculations.study import tables
from reserves.calculations.study.generator import Generator
from reserves.calculations.units import PART_HOURS
from workings import Quantity, Unit
from workings.units import FACTOR, GWH, MW, PER_MWH, PERCENT

COMMITMENTS = {
    "sampled": "Sampled",
    "exact": "Exact",
    "relaxed": "Relaxed",
}
RESERVE_FORMULAS = {
    "each-contingency": "Only other units' reserve covers a contingency",
    "printed": "All reserve counts, as the report's formula has it",
}


class StudyValues(Inputs):
    provider: str = fields.text("Provider", "The owner that provides spinning reserve by default.")
    largest_unit_share: Quantity = fields.number(
        "Share of contingency", PERCENT._replace(places=0),
        "Spinning reserve must cover this share of each contingency's output.", ge=0, le=1,
    )  # fmt: skip
    reserve_formula: str | None = fields.choice(
        "Reserve formula", "Left blank, a unit that trips takes its own reserve with it.",
        RESERVE_FORMULAS, default=None,
    )  # fmt: skip
    interruptible_mw: Quantity = fields.number(
        "Interruptible load", MW, "It counts toward spinning reserve at all times.", ge=0
    )
    following_mw: Quantity = fields.number(
        "Load following", MW, "Required both upward and downward, in all four cases.", ge=0
    )
    rejection_mw: Quantity = fields.number(
        "Load rejection reserve", MW, "The room to lower output that is required.", ge=0, symbol="R"
    )
    reserve_shortage_price: Quantity = fields.number(
        "Reserve shortage price", PER_MWH, "The cost of going short of any reserve.", gt=0
    )
    lost_load_price: Quantity = fields.number(
        "Lost load price", PER_MWH, "The cost of load that is not served.", gt=0
    )
    price_floor: Quantity | None = fields.number(
        "Price floor", PER_MWH, "The market's lowest price. Blank for none.", default=None
    )
    price_cap: Quantity | None = fields.number(
        "Price cap", PER_MWH, "The market's highest price. Left blank, the lost load price.",
        default=None,
    )  # fmt: skip
    certificate_price: Quantity = fields.number(
        "Certificate price", PER_MWH, "Taken off the VOM of units that follow a trace.",
        default="0", ge=0,
    )  # fmt: skip
    fuels: list[tables.Fuel] = fields.table(tables.Fuel, "Fuels", "A row for each.", key=["fuel"])
    units: list[Generator] = fields.table(
        Generator, "Units", "The whole fleet. Most columns may be left blank.", key=["unit"]
    )
    fallback_transport: list[tables.FallbackTransport] = fields.table(
        tables.FallbackTransport, "Transport of fallback fuels",
        "Where one unit's charge differs from the fuel's.", key=["unit", "fuel"], default=[],
    )  # fmt: skip
    location_limits: list[tables.LocationLimit] = fields.table(
        tables.LocationLimit, "Fuel limits by location", "These hold as well as each contract's.",
        key=["location"], default=[],
    )  # fmt: skip
    load: list[tables.Interval] | Data = fields.table(
        tables.Interval, "Load", "The system's past load by half-hour, with no gaps.",
        key=["interval_start"], bulk=True, formats=("load",),
    )  # fmt: skip
    energy_gwh: Quantity | None = fields.number(
        "Forecast energy", GWH, "Over the load's whole span, net of rooftop solar.",
        default=None, gt=0,
    )  # fmt: skip
    summer_peak_mw: Quantity | None = fields.number(
        "Forecast summer peak", MW, "The highest load from November to March.", default=None, gt=0
    )
    winter_peak_mw: Quantity | None = fields.number(
        "Forecast winter peak", MW, "The highest load from June to August.", default=None, gt=0
    )
    rooftop: Data | None = fields.files(
        "Rooftop solar", "Its past output, which is added back before the load is grown.",
        default=None, formats=("load",),
    )  # fmt: skip
    rooftop_growth: Quantity = fields.number(
        "Rooftop growth", FACTOR, "Forecast rooftop solar as a multiple of the past.",
        default="1", ge=0,
    )  # fmt: skip
    starts_on: date | None = fields.day(
        "Move the load to", "The date that the load's first day stands for. Left blank, its own.",
        default=None,
    )  # fmt: skip
    first_day: date | None = fields.day(
        "First day studied", "Left blank, the load's first.", default=None
    )
    last_day: date | None = fields.day(
        "Last day studied", "Left blank, the load's last.", default=None
    )
    traces: list[tables.Trace] = fields.table(
        tables.Trace, "Traces", "Past wind, solar and landfill output, and nodes' loads.",
        key=["trace"], default=[],
    )  # fmt: skip
    nodes: list[tables.Node] = fields.table(
        tables.Node, "Nodes", "Left empty, the system is one node.", key=["node"], default=[]
    )
    lines: list[tables.Line] = fields.table(
        tables.Line, "Lines", "Limits on flow between nodes.",
        key=["from_node", "to_node"], default=[],
    )  # fmt: skip
    node_rules: list[tables.NodeRule] = fields.table(
        tables.NodeRule, "Node rules", "Units that must be on when a node's load is high.",
        key=["rule"], default=[],
    )  # fmt: skip
    export_limits: list[tables.ExportLimit] = fields.table(
        tables.ExportLimit, "Export limits", "On groups of units.", key=["group"], default=[]
    )
    maintenance: list[tables.Maintenance] = fields.table(
        tables.Maintenance, "Planned maintenance", "Outages whose dates are known.",
        key=["unit", "first_day"], default=[],
    )  # fmt: skip
    samples: int = fields.whole(
        "Outage samples", "Each draws its own forced outages.", 1, 100, default=10
    )
    seed: int = fields.whole(
        "Seed", "The same seed draws the same outages and exact days.", 0, 2**32 - 1, default=1
    )
    commitment: str = fields.choice(
        "Commitment",
        "Exact is slow. Relaxed is a quick estimate. Sampled corrects it with some exact days.",
        COMMITMENTS,
        default="sampled",
    )
    exact_days: int = fields.whole(
        "Exact days", "In a sampled study, how many days are also solved exactly, over all "
        "samples.",
        2, 100_000, default=40,
    )  # fmt: skip
    gap: Quantity = fields.number(
        "Optimality gap", PERCENT, "An exact day's cost is proved to be this close to the least.",
        default="0.001", ge=0, le="0.05",
    )  # fmt: skip
    time_limit_seconds: Quantity = fields.number(
        "Time limit", Unit("seconds", 0), "A solve that takes longer stops the study.",
        default="1800", gt=0,
    )  # fmt: skip
    look_ahead_hours: Quantity = fields.number(
        "Look-ahead", PART_HOURS, "How far past midnight each day's solve sees.",
        default="8", ge=0, le=72,
    )  # fmt: skip
    block_days: int = fields.whole(
        "Days in a block", "Blocks are solved apart and saved as they finish.", 1, 366, default=14
    )
    segments: int = fields.whole(
        "Heat curve segments", "The straight pieces that a curve is taken in.", 1, 20, default=3
    )
    chart_day: date | None = fields.day(
        "Day to chart", "Left blank, the day of highest load.", default=None
    )
