"""One region's simulations, from a component that may have simulated several.

Such a component lists its `regions`, and keeps what differs between them as `REGION/name`.
"""

from determinations.core.inputs.links import Arrays, LazyArrays
from marketdata.calendar import REGIONS
from workings import Refusal


def in_region(arrays: Arrays, region: str | None, path: str = "region") -> Arrays:
    """The arrays as a simulation of that region alone would give them."""
    if "regions" not in arrays:
        return arrays
    regions = arrays["regions"].tolist()
    if region is None and len(regions) == 1:
        region = regions[0]
    if region not in regions:
        names = ", ".join(REGIONS[each] for each in regions)
        if not names:
            message = "The linked component runs only a backcast. Type its year, to simulate one."
            raise Refusal(message, "simulations")
        raise Refusal(f"Choose one of the regions that were simulated: {names}.", path)
    stored = {name: name for name in arrays if "/" not in name and name != "regions"}
    stored |= {name.partition("/")[2]: name for name in arrays if name.startswith(f"{region}/")}
    return LazyArrays(stored, lambda name: arrays[stored[name]])
