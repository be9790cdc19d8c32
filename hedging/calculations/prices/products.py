"""What was traded: a product and its period, written out or as an ASX code."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from hedging.calculations.contracts import PRODUCTS
from marketdata.calendar import REGIONS, quarter_span
from marketdata.errors import ReadError
from marketdata.spelling import parse_quarter, parse_year, quoted
from workings import Expr, Quantity, Unit, constant, total
from workings.units import PER_MWH

NAMES = {product: product.capitalize() for product in PRODUCTS} | {"lgc": "LGC"}
ASX_PRODUCTS = {"B": "base", "P": "peak", "G": "cap"}
ASX_REGIONS = {"Q": "QLD1", "N": "NSW1", "V": "VIC1", "S": "SA1"}
ASX_QUARTERS = "HMUZ"
ASX_CODE = re.compile(r"([BPG])([QNVS])([HMUZ])(?:20)?(\d\d)", re.ASCII)


class Instrument(NamedTuple):
    product: str
    period: str

    def __str__(self) -> str:
        return f"{NAMES[self.product]} {self.period}"

    @property
    def path(self) -> str:
        return f"{self.product}/{self.period}"

    @property
    def unit(self) -> Unit:
        return Unit("$/LGC") if self.product == "lgc" else PER_MWH

    def year_before(self, years: int = 1) -> "Instrument":
        return Instrument(self.product, f"{int(self.period[:4]) - years}{self.period[4:]}")


Prices = dict[Instrument, Quantity]


def by_days(prices: Mapping[str, Quantity]) -> Expr:
    """The mean of some quarters' prices."""
    terms = []
    for quarter, price in prices.items():
        first, after = quarter_span(quarter)
        terms.append((price, constant((after - first).days, f"days in {quarter}")))
    return total(price * days for price, days in terms) / total(days for _, days in terms)


def read_product(text: str) -> str:
    if text.lower() in NAMES:
        return text.lower()
    if ASX_CODE.fullmatch(text.upper()):
        return text.upper()
    raise ReadError(
        f"{quoted(text)} is not base, peak, cap or lgc, nor a quarterly ASX code such as BQU21."
    )


def read_period(text: str) -> str:
    return parse_year(text) if re.fullmatch(r"\d{4}", text) else parse_quarter(text)


def identify(product: str, period: str | None, region: str | None = None) -> tuple[Instrument, str]:
    """The instrument, and its region or "". Certificates trade in no one region."""
    if code := ASX_CODE.fullmatch(product):
        quarter = f"20{code[4]}-Q{ASX_QUARTERS.index(code[3]) + 1}"
        coded = ASX_REGIONS[code[2]]
        if period not in (None, quarter) or region not in (None, coded):
            raise ReadError(f"{product} is for {quarter} in {REGIONS[coded]}, and this row is not.")
        return Instrument(ASX_PRODUCTS[code[1]], quarter), coded
    if period is None or ("Q" in period) == (product == "lgc"):
        wanted = "a year, such as 2021" if product == "lgc" else "a quarter, such as 2021-Q3"
        raise ReadError(f"The period for {product} must be {wanted}.")
    return Instrument(product, period), region if region and product != "lgc" else ""
