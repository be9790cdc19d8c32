"""The rows that describe each region's demand in the year being simulated."""

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from hedging.calculations.dispatch.fleet_rows import megawatts, region
from hedging.calculations.market.rows import Profile, SeasonPeaks
from workings import Quantity
from workings.units import GWH


class Forecast(Row):
    region: str = region("The region forecast.")
    energy_gwh: Quantity | None = fields.number(
        "Forecast energy", GWH, "Net of rooftop solar. Left blank, history's.", default=None, gt=0
    )
    rooftop_mw: Quantity | None = megawatts(
        "Rooftop solar", "The year's peak output. Left blank, history's latest.", default=None
    )


class RegionPeaks(SeasonPeaks):
    region: str = region("The region forecast.")


class RegionProfile(Profile):
    region: str = region("The region whose demand it follows.")
