"""What a search can find in a public edition, and the words that it is found by."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from determinations.core.editions.decision import PART, Decided
from determinations.core.editions.edition import Edition
from determinations.core.editions.spread import current_record
from workings.record import CONFIDENTIAL

FINANCIAL_YEAR = re.compile(r"(?<!\d)(?:fy ?)?((?:19|20)?\d\d) ?[-–—/] ?(?:19|20)?(\d\d)(?!\d)")
LITTLE_WORDS = {
    "a", "an", "and", "are", "as", "at", "be", "by", "did", "do", "does", "for", "from", "how", "i",
    "in", "is", "it", "my", "of", "on", "or", "the", "this", "to", "was", "what", "when", "which",
    "why", "will", "with",
}  # fmt: skip
# Each is found by any other in its group.
ALIKE = [
    ("northern territory", "nt"),
    ("new south wales", "nsw"),
    ("queensland", "qld"),
    ("victoria", "vic"),
    ("tasmania", "tas", "tasmanian"),
    ("south australia", "sa", "south australian"),
    ("western australia", "wa", "western australian"),
    ("australian capital territory", "act"),
    ("residential", "household", "households", "domestic"),
    ("time of use", "tou"),
    ("cpi", "inflation"),
    ("feed in", "solar export"),
]
# Nearly every legal basis names an Act.
NEVER_EXPANDED = {"act"}
MOST_WORDS = 20_000


class Passage(NamedTuple):
    # determination, price, component, reasons, findings or consultation.
    sort: str
    # A price's KEY/NAME, or a component's key.
    target: str
    title: str
    text: str
    # Searched, and not shown.
    more: str
    weight: float


def words(text: str) -> list[str]:
    """Lower case and unaccented, with a financial year as one word however it was spelt."""

    def year(match: re.Match[str]) -> str:
        first, second = int(match[1]), int(match[2])
        if (first + 1) % 100 != second:
            return match[0]
        return f" fy{first if first > 99 else 2000 + first}x "

    folded = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in folded if not unicodedata.combining(letter))
    return [word[:40] for word in re.findall(r"[^\W_]+", FINANCIAL_YEAR.sub(year, plain))]


def indexed(text: str) -> str:
    """A text's words, with the others that should find it."""
    found = words(text)[:MOST_WORDS]
    joined = f" {' '.join(found)} "
    found += [word[2:6] for word in found if re.fullmatch(r"fy\d{4}x", word)]
    for group in ALIKE:
        if any(f" {name} " in joined for name in group if name not in NEVER_EXPANDED):
            found += [name for name in group if f" {name} " not in joined]
    return " ".join(found)


def asked(query: str, most: int) -> list[str]:
    """The words of a query that matter."""
    return [word for word in dict.fromkeys(words(query)) if word not in LITTLE_WORDS][:most]


def passages(
    edition: Edition, decided: list[Decided], prose: dict[str, list[str]]
) -> Iterator[Passage]:
    """`prose` has the paragraphs of the reasons and of the findings."""
    if not edition.public:
        raise ValueError("only a public edition may be indexed")
    about = f"{edition.jurisdiction} {edition.year} {edition.legal_basis}"
    yield Passage("determination", "", edition.title, edition.note, about, 3)
    for each in decided:
        if not (each.role == PART and each.price.tariff):
            sort = f"price {each.role} {'tariff' if each.price.tariff else ''} {each.year}"
            more = f"{each.at.component.title} {sort}"
            yield Passage("price", each.id, each.title, "", more, 1 if each.role == PART else 2)
    for component in edition.components:
        record = current_record(component)
        tables = [*record.tables, *(entry.table for entry in record.inputs if entry.table)]
        names = [component.kind_title, *(entry.label for entry in record.inputs)]
        names += [text for table in tables for text in (table.title, *table.headings)]
        names += [c for table in tables for row in table.rows for c in row if isinstance(c, str)]
        names += [record.figure(name).label for name in record.figures]
        names += [source.text for source in component.sources.values()]
        more = " ".join(dict.fromkeys(" ".join(n for n in names if n != CONFIDENTIAL).split()))
        said = " ".join(record.sentences()[:2])
        yield Passage("component", component.key, component.title, said, more, 0.8)
    for sort, paragraphs in prose.items():
        yield from (Passage(sort, "", "", paragraph, "", 1.5) for paragraph in paragraphs)
    for topic, who, response in edition.consultation.responses() if edition.consultation else ():
        yield Passage("consultation", "", topic, response, who, 1)
