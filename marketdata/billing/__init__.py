"""Bills on a retail or network tariff, from a meter's readings or from typed use.

Faults in a tariff or in readings are `ReadError`s, whose text is written for the user.
"""

from marketdata.billing.bills import Bill, Line, bill_meter, bill_meters, bill_use, share_out
from marketdata.billing.offered import tariffs_from
from marketdata.billing.readings import Readings, read_meter
from marketdata.billing.tariff import Charge, Tariff

__all__ = [
    "Bill",
    "Charge",
    "Line",
    "Readings",
    "Tariff",
    "bill_meter",
    "bill_meters",
    "bill_use",
    "read_meter",
    "share_out",
    "tariffs_from",
]
