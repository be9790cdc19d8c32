from workings import Unit

CUMECS = Unit("m³/s", 1)
FINE_MW = Unit("MW", 2)
FINE_MWH = Unit("MWh", 3)
MW_PER_MW = Unit("MW/MW", 3)
PER_HOUR = Unit("$/hour", 2)
PER_INTERVAL = Unit("$", 4)
SHARE = Unit("%", 1)
