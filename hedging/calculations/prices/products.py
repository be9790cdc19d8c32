"""What was traded: a product and its period, written out or as an ASX code."""

import re
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from hedging.calculations.contracts import PRODUCTS
from marketdata.calendar import REGIONS, quarter_span, quarters_between, year_span
from marketdata.errors import ReadError
from marketdata.formats.futures import CODE
from marketdata.spelling import parse_quarter, parse_year, quoted
from marketdata.years import Year
from workings import Expr, Quantity, Unit, constant, total
from workings.units import PER_MWH

CERTIFICATES = ("lgc", "stc", "veec", "esc", "prc")
NAMES = {p: p.capitalize() for p in PRODUCTS} | {name: name.upper() for name in CERTIFICATES}
ASX_PRODUCTS = {"B": "base", "P": "peak", "G": "cap"}
ASX_STRIPS = {"H": "base", "D": "peak", "R": "cap"}
ASX_REGIONS = {"Q": "QLD1", "N": "NSW1", "V": "VIC1", "S": "SA1"}
ASX_QUARTERS = "HMUZ"
_YEAR = r"(?:20(?=\d\d))?(\d\d?)"
ASX_CODE = re.compile(rf"([BPG])([QNVS])([HMUZ]){_YEAR}", re.ASCII)
ASX_STRIP = re.compile(rf"([HDR])([QNVS])([MZ]){_YEAR}", re.ASCII)
# What a log holds besides quarters and strips.
OPTIONS, MONTHLY, UNKNOWN = "options", "New Zealand or monthly futures", "other products"
_NOT_PRICED = {
    OPTIONS: re.compile(r"[A-Z]{3}\d{3,}[CP]", re.ASCII),
    MONTHLY: re.compile(r"E[A-Z]{2}\d{1,4}", re.ASCII),
    UNKNOWN: re.compile(CODE),
}


class Instrument(NamedTuple):
    """A future's period is a quarter, or a year for a strip."""

    product: str
    period: str

    def __str__(self) -> str:
        return f"{NAMES[self.product]} {self.period}"

    @property
    def path(self) -> str:
        return f"{self.product}/{self.period}"

    @property
    def unit(self) -> Unit:
        return Unit(f"$/{NAMES[self.product]}") if self.product in CERTIFICATES else PER_MWH

    @property
    def is_strip(self) -> bool:
        return self.product in PRODUCTS and "Q" not in self.period

    def quarters(self) -> list[str]:
        return quarters_between(*year_span(self.period)) if self.is_strip else [self.period]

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


def not_priced(text: str) -> str:
    """What sort of thing a code is, if it is neither a quarter nor a strip."""
    code = text.upper()
    if ASX_CODE.fullmatch(code) or ASX_STRIP.fullmatch(code):
        return ""
    return next((sort for sort, pattern in _NOT_PRICED.items() if pattern.fullmatch(code)), "")


def read_product(text: str) -> str:
    if text.lower() in NAMES:
        return text.lower()
    if ASX_CODE.fullmatch(text.upper()):
        return text.upper()
    raise ReadError(
        f"{quoted(text)} is not one of {', '.join(NAMES)}, nor a quarterly ASX code such as BQU21."
    )


def read_traded(text: str) -> str:
    """A product, or any code that is known to stand in a log."""
    logged = ASX_STRIP.fullmatch(text.upper()) or not_priced(text) in (OPTIONS, MONTHLY)
    return text.upper() if logged else read_product(text)


def read_period(text: str) -> str:
    return parse_year(text) if re.fullmatch(r"\d{4}", text) else parse_quarter(text)


def identify(
    product: str, period: str | None, region: str | None = None, traded: date | None = None
) -> tuple[Instrument, str]:
    """The instrument, and its region or "". Certificates trade in no one region."""
    if code := ASX_CODE.fullmatch(product) or ASX_STRIP.fullmatch(product):
        year, coded = _year(product, code[4], traded), ASX_REGIONS[code[2]]
        span = f"{year}-Q{ASX_QUARTERS.index(code[3]) + 1}"
        if code[1] in ASX_STRIPS:
            span = str(year) if code[3] == "Z" else str(Year.financial(year - 1))
        if period not in (None, span) or region not in (None, coded):
            raise ReadError(f"{product} is for {span} in {REGIONS[coded]}, and this row is not.")
        return Instrument((ASX_PRODUCTS | ASX_STRIPS)[code[1]], span), coded
    national = product in CERTIFICATES
    if period is None or ("Q" in period) == national:
        wanted = "a year, such as 2021" if national else "a quarter, such as 2021-Q3"
        raise ReadError(f"The period for {product} must be {wanted}.")
    return Instrument(product, period), region if region and not national else ""


def _year(code: str, digits: str, traded: date | None) -> int:
    """One digit is the nearest such year that had not ended before the trade."""
    if len(digits) == 2:
        return 2000 + int(digits)
    if traded is None:
        raise ReadError(f"{code} does not say its decade. Give its year in two digits or four.")
    return traded.year + (int(digits) - traded.year) % 10
