"""Small invented inputs for the retail kinds."""


def rows(columns, *values):
    names = columns.split()
    return [{n: v for n, v in zip(names, row, strict=False) if v is not None} for row in values]


FLAT = {
    "tariffs": rows("tariff margin", ["Flat", "0.2"]),
    "usage": rows("tariff period network energy retail", ["Flat", "Anytime", 10, 90, 1]),
    "fixed": rows("tariff cost amount", ["Flat", "Network", 219], ["Flat", "Retail", 73]),
    "customers": rows("customer tariff period kwh", ["Home", "Flat", "Anytime", 4000]),
}
# Time of use with a block and a seasonal demand charge, and controlled load beside it.
INTRICATE = {
    "tariffs": rows(
        "tariff margin adjustment region", ["Timed", "0.06", "0.02", "VIC1"], ["Water", "0.05"]
    ),
    "usage": rows(
        "tariff period network energy times block_of above_kwh circuit",
        ["Timed", "Peak", "21.5", "240", "working days 15:00-21:00"],
        ["Timed", "Other", "4.25", "95.5", "other times"],
        ["Timed", "Other, high", "6", "95.5", None, "Other", "8"],
        ["Water", "Anytime", "2", "70", None, None, None, "controlled"],
    ),
    "demand": rows(
        "tariff charge unit network times",
        ["Timed", "Summer", "c/kW/day", "31", "Dec-Mar 16:00-20:00"],
    ),
    "fixed": rows(
        "tariff cost amount daily",
        ["Timed", "Network", None, "40"],
        ["Timed", "Retail", "180"],
        ["Water", "Metering", "15"],
    ),
    "customers": rows(
        "customer tariff period kwh kw",
        ["Home", "Timed", "Peak", "1200"],
        ["Home", "Timed", "Other", "3500"],
        ["Home", "Timed", "Summer", None, "3.5"],
        ["Home", "Water", "Anytime", "1800"],
    ),
    "places": 2,
}
FEED_IN = {
    "rates": rows(
        "tariff wholesale fees ancillary loss_factor", ["Solar", "48", "1.5", "0.5", "1.06"]
    )
}
