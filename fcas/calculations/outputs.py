"""What a supply curve hands to a safety-net price."""

from determinations.core.inputs.outputs import OutputType

STATIONS = OutputType("stations", "stations' foregone power")
PROVISION = OutputType("provision", "the provision of each regime")
