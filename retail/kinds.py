"""The kinds of this app."""

from determinations.core.calculating.corrections import METER_THOUSANDS
from determinations.core.calculating.kinds import Download, Kind
from determinations.core.calculating.prices import Figures
from determinations.core.inputs.outputs import TARIFFS, Output
from retail.calculations import feed_in, rolling
from retail.calculations.meters import bills
from retail.calculations.meters.inputs import MeterInputs
from retail.calculations.tariff import report
from retail.calculations.tariff.inputs import RetailInputs

SUBJECT = "Retail prices"
UNCONFIRMED = "Unconfirmed. It is the usual cost stack, and no regulator's own model."


def _rates(sort: str, path: str, label: str) -> Figures:
    return Figures(
        f"{sort}/{path}",
        label,
        previous=f"previous_{sort}/{path}",
        with_gst=f"{sort}_with_gst/{path}",
        tariff="{tariff}",
        basis="excluding GST",
    )


RETAIL_TARIFF = Kind(
    name="retail-tariff",
    title="Retail tariffs",
    description="Supply and usage rates from network, energy and retail costs, and typical bills.",
    subject=SUBJECT,
    inputs=RetailInputs,
    essentials=["fixed", "customers", "places", "margin_basis", "previous_usage"],
    calculate=report.calculate,
    prices=[
        _rates("supply", "{tariff}", "Supply"),
        _rates("usage", "{tariff}/{period}", "{period}"),
        _rates("demand", "{tariff}/{charge}", "{charge}"),
        Figures(
            "bill/{customer}",
            "{customer}",
            previous="previous_bill/{customer}",
            bill=True,
            basis="with GST",
        ),
    ],
    hold=rolling.hold_tariff,
    roll_forward=rolling.tariff,
    outputs={"tariffs": Output(TARIFFS)},
    citations=dict.fromkeys(["usage", "supply", "demand", "bill"], UNCONFIRMED),
)

FEED_IN_TARIFF = Kind(
    name="feed-in-tariff",
    title="Feed-in tariff",
    description="What exports are worth: the wholesale cost, fees and losses that they avoid.",
    subject=SUBJECT,
    inputs=feed_in.FeedInInputs,
    calculate=feed_in.calculate,
    prices=[
        Figures(
            "feed_in/{tariff}/{period}",
            "{tariff}, {period}",
            previous="previous_feed_in/{tariff}/{period}",
        )
    ],
    hold=rolling.hold_feed_in,
    roll_forward=rolling.feed_in,
    outputs={"tariffs": Output(TARIFFS)},
    citations={"feed_in": UNCONFIRMED},
)

METER_BILLS = Kind(
    name="meter-bills",
    title="Bills from meters",
    description="NEM12 meters billed on retail or network tariffs: who gains, and who loses.",
    subject=SUBJECT,
    inputs=MeterInputs,
    essentials=["tariffs", "network_prices", "moving_from", "controlled", "region"],
    calculate=bills.calculate,
    heavy=MeterInputs.is_heavy,
    hold=rolling.hold_meters,
    roll_forward=rolling.meters,
    # A meter's readings say when its household is at home.
    confidential=["meters"],
    downloads={"bills": Download("Each meter's bills", bills.write_bills)},
    outputs={"tariffs": Output(TARIFFS)},
    corrections=[METER_THOUSANDS],
    citations={"bill": "Unconfirmed. Each charge is its price times what the meter measured."},
)
