"""The shipped fleet on real history, for the dispatch benchmarks. It needs `../shared/data`."""

from pathlib import Path
from typing import Any

from determinations.core import local
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links

BACKCAST = Path(__file__).with_name("nem-backcast.json")
DATES = ("calibrate_to", "backcast_from", "backcast_to")


def year_of(year: str, **changes: Any) -> local.LocalFile:
    """Fitted to all of history, with 550 simulations unless `changes` say otherwise."""
    source = local.load(BACKCAST)
    component = source.file.components[0]
    kept = {name: value for name, value in component.inputs.items() if name not in DATES}
    component.inputs = kept | {"year": year, "outage_sets": 11} | changes
    return source


def inputs_of(source: local.LocalFile) -> Any:
    component = source.file.components[0]
    return KINDS[component.kind].parse(component.inputs, Links({}, source.open_dataset))
