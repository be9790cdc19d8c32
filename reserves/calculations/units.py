from workings import Unit

PER_GJ = Unit("$/GJ", 2)
MARGIN = Unit("%", 1)
PART_HOURS = Unit("hours", 1)
CHARGE, PER_KM = Unit("$/GJ", 3), Unit("$/GJ/km", 6)
