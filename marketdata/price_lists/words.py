"""What the headings, titles and footnote marks of a price list mean."""

import re
from collections.abc import Sequence

from marketdata.spelling import tidy

PARTS = {
    "distribution": "Distribution",
    "transmission": "Transmission",
    "schemes": "Schemes",
    "metering": "Metering",
}
# What a column can hold.
ROLES = {
    "tariff_class": "Tariff class",
    "tariff": "Tariff",
    "charge": "Charge",
    "unit": "Unit",
    "part": "Name of the part",
    "price": "Price",
    **{part: f"{label} price" for part, label in PARTS.items()},
    "other": "Price of a part with this name",
    "total": "Total, to check the parts by",
    "ignore": "Not used",
}
NAMING_ROLES = ("tariff_class", "tariff", "charge", "unit", "part")
PRICE_ROLES = tuple(role for role in ROLES if role not in (*NAMING_ROLES, "ignore"))


def _patterns(**patterns: str) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(rf"(?i)\b(?:{text})(?![a-z])") for name, text in patterns.items()}


# A title may name the distributor, so there "distribution" alone says nothing.
_IN_TITLES = _patterns(
    distribution="duos|distribution use of system|distribution (?:prices|tariffs|charges)",
    transmission="tuos|dppc|transmission|designated pricing proposal",
    schemes="jurisdictional|jsa|juos|[pt]fit|climate change",
    metering="metering",
    total="nuos|network use of system",
)
_IN_HEADINGS = _patterns(
    distribution="duos|distribution(?: use of system)?",
    transmission="tuos|dppc|transmission(?: use of system)?|designated pricing proposal",
    schemes="jurisdictional(?: schemes?)?|schemes?|jsa?|juos|ccf|climate change(?: fund)?",
    metering="metering",
    total="nuos|total|network use of system",
)
_NAMING = _patterns(
    ignore="billing|product code|charge code",
    tariff_class="class|customer (?:group|segment|type)",
    tariff="ntc|(?:tariff )?code|tariff (?:id|number|no)",
    charge="element|^(?:tariff |charge |charging |price )?(?:component|parameter)s?$"
    "|^charges?(?: type| name)?$",
    unit="^units?|^uom",
    part="^part$",
    description="^(?:network )?tariffs?(?: name)?$|description|^name$",
    price="^(?:price|rate)s?",
)
_UNIT = re.compile(
    r"(?i)(?:\$|¢|\b(?:c|cents?|dollars?))(?: ?/ ?| per )[\w$][^()\[\]]*|\$ ?p\.?a\b\.?"
)
_NOT_PRICES = re.compile(
    r"(?i)\b(?:k(?:va|w)|[kmg]wh|quantity|customers|number|date|minimum|threshold)\b|%"
)
_GST = r"(?:the )?(?:10 ?% )?(?:gst|goods and services tax)(?: \(?10 ?%\)?)?"
_WITH_GST = re.compile(
    rf"(?i)(?<![a-z])(?:inc|incl\w*|with|w/)\.?[ _-]?(?:of )?{_GST}|{_GST}[ _-]inc"
)
_WITHOUT_GST = re.compile(
    rf"(?i)\(?(?<![a-z])(?:(?:ex|excl\w*|without)\.?[ _-]?(?:of )?{_GST}|{_GST}[ _-]exc\w*)\)?"
)
_MARKS = re.compile(r"[\s*†‡^#⁰¹²³⁴-⁹]+$")
_NOTE = re.compile(r"(?m)^\(?(\d)[.)]? +(.+)")


def part_in(text: str, *, title: bool = False) -> str:
    """The part that some words name, if they name just one."""
    patterns = _IN_TITLES if title else _IN_HEADINGS
    found = [part for part, pattern in patterns.items() if pattern.search(tidy(text))]
    return found[0] if len(found) == 1 else ""


def naming_role(heading: str) -> str:
    plain = re.sub(r"(?<=[a-zA-Z])\d$", "", without_marks(heading))
    return next((role for role, pattern in _NAMING.items() if pattern.search(plain)), "")


def unit_in(text: str) -> str:
    match = _UNIT.search(_WITHOUT_GST.sub("", tidy(text)))
    unit = without_marks(match[0]) if match else ""
    return "$/year" if re.fullmatch(r"(?i)\$ ?p\.?a\.?", unit) else unit


def is_unit(text: str) -> bool:
    return bool(unit_in(text)) and not charge_in(text)


def charge_in(heading: str, part: str = "") -> str:
    """A heading less its unit, and less the name of its part."""
    text = _UNIT.sub("", _WITHOUT_GST.sub("", tidy(heading)))
    if part in _IN_HEADINGS:
        text = _IN_HEADINGS[part].sub("", text)
    return without_marks(re.sub(r"[(\[]\s*[)\]]", "", text).strip(" -:,/"))


def is_no_price(heading: str) -> bool:
    return bool(_NOT_PRICES.search(heading))


def includes_gst(text: str) -> bool:
    return bool(_WITH_GST.search(tidy(text)))


def excludes_gst(text: str) -> bool:
    return bool(_WITHOUT_GST.search(tidy(text)))


def without_marks(text: str) -> str:
    return _MARKS.sub("", tidy(text))


class Footnotes:
    """A raised number is stored as a plain one, so `LVM2` may be `LVM` with a note 2."""

    def __init__(self, notes: Sequence[str]) -> None:
        self._notes: dict[str, str] = dict(_NOTE.findall("\n".join(notes)))

    def strip(self, name: str) -> str:
        """A last digit goes only if the note of that number starts with the rest of the name."""
        name = without_marks(name)
        stem, note = name[:-1], self._notes.get(name[-1:], "")
        marked = stem and not stem.endswith(" ") and f"{note} ".startswith(f"{stem} ")
        return stem if marked else name
