"""LibreOffice works out seeded random formulas twice: as they were typed, and in our workbook."""

import random

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl.workbook.defined_name import DefinedName

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from determinations.exports.sheet_layout import SheetLayout
from determinations.exports.workbook import workbook
from formulas.calculations.functions import FUNCTIONS
from tests.exports.libreoffice import opened_book, recalculated
from tests.formulas.samples import ACCOUNT, formulas, values
from tests.support import edition_of, opened
from workings import Refusal

COUNT = 600
VALUES = {"fee": "12.5", "rate": "0.065", "nil": "0", "loss": "-3.25", "count": "7"}
COLUMNS = {"price": ["2.5", "0", "-1.75", "40"], "volume": ["3", "11", "0.5", "6"]}
BASE = {
    "values": values(**VALUES),
    "columns": [{"name": name, "typed_in": at} for name, at in zip(COLUMNS, "ab", strict=True)],
    "rows": [
        {"row": f"Row {n}", "a": a, "b": b}
        for n, (a, b) in enumerate(zip(*COLUMNS.values(), strict=True))
    ],
}


def random_formula(rng, depth):
    """Operators are strung together with no brackets, so that precedence is tested too."""

    def part():
        return random_formula(rng, depth - 1)

    def test():
        return f"{part()} {rng.choice(['<', '<=', '>', '>=', '=', '<>'])} {part()}"

    def several():
        return ", ".join(
            rng.choice([part, part, lambda: rng.choice([*COLUMNS])])()
            for _ in range(rng.randint(1, 3))
        )

    if depth <= 0:
        return rng.choice([*VALUES, "FEE", "2", "0.3", "17", "1.005", "4%", "1e2"])
    return rng.choice(
        [
            *[lambda: f"{part()} {rng.choice('+-*/')} {part()}"] * 5,
            lambda: f"{part()}^{rng.choice(['2', '-1', '3', '0.5', '50%'])}",
            lambda: f"-{part()}",
            lambda: f"({part()})",
            lambda: f"({part()})%",
            lambda: f"({test()})",
            lambda: f"IF({test()}, {part()}, {part()})",
            lambda: f"if({rng.choice(['AND', 'or'])}({test()}, NOT({test()})), {part()})",
            lambda: f"{rng.choice(['MIN', 'MAX', 'Sum', 'AVERAGE'])}({several()})",
            lambda: f"NPV(rate, {several()})",
            lambda: f"{rng.choice(['ABS', 'SQRT'])}({part()})",
            lambda: (
                f"{rng.choice(['ROUND', 'ROUNDUP', 'ROUNDDOWN'])}({part()}, {rng.randint(-1, 3)})"
            ),
            lambda: rng.choice(
                ["SUMPRODUCT(price, volume)", "SUMPRODUCT((price > 0) * volume / count)"]
            ),
        ]
    )()


def calculated(inputs):
    kind = KINDS["formula"]
    return kind.run(kind.parse(inputs, Links({}, None)), inputs).record


def typed_book(texts):
    book = openpyxl.Workbook()
    sheet = book.active
    for row, (name, value) in enumerate(VALUES.items(), 1):
        sheet.cell(row, 2, float(value))
        book.defined_names[name] = DefinedName(name, attr_text=f"Sheet!$B${row}")
    for letter, (name, cells) in zip("CD", COLUMNS.items(), strict=True):
        for row, value in enumerate(cells, 1):
            sheet[f"{letter}{row}"] = float(value)
        book.defined_names[name] = DefinedName(name, attr_text=f"Sheet!${letter}$1:${letter}$4")
    for row, text in enumerate(texts, 1):
        sheet.cell(row, 1, f"=0+({text})").number_format = "0.00"
    return book


def test_random_formulas_agree(tmp_path):
    rng = random.Random(2026)
    texts = [random_formula(rng, rng.randint(1, 4)) for _ in range(COUNT)]
    ours = {}
    for text in texts:
        try:
            ours[text] = float(calculated(BASE | {"formulas": formulas(x=text)}).figure("x").value)
        except Refusal as refusal:
            if "compares a test with a number" not in str(refusal):
                ours[text] = str(refusal)
    good = {f"x{n}": text for n, text in enumerate(ours) if isinstance(ours[text], float)}
    assert COUNT / 2 < len(good) < len(ours) - 20
    inputs = BASE | {"formulas": formulas(**good)}
    edition = edition_of(opened([{"key": "it", "kind": "formula", "inputs": inputs}]))
    homes = SheetLayout("It", edition, edition.components[0]).homes
    typed, live = recalculated(tmp_path, [typed_book(ours), opened_book(workbook(edition))])

    for row, (text, value) in enumerate(ours.items(), 1):
        theirs = typed.active.cell(row, 1).value
        if isinstance(value, str):
            assert "divides by zero" in value or "root of a negative" in value, text
            assert str(theirs).startswith("#"), text
        else:
            assert theirs == pytest.approx(value, rel=1e-9, abs=1e-9), text
    for name, text in good.items():
        place = homes[f"figure/{name}"]
        cell = live["It"].cell(place.row + 1, place.column + 1).value
        assert cell == pytest.approx(ours[text], rel=1e-9, abs=1e-9), text


PIECES = [
    *"()(),,+-*/^%<>=[]. 019e", *(f"{name}(" for name in FUNCTIONS), "paid", "closing", "rate",
    "extra", "x", "[2024-25]", "1e17", "9^", "TRUE", "<>", "٣", "²", "ß", "\n", "{}",
]  # fmt: skip
NESTED = st.recursive(
    st.sampled_from(
        [
            "paid",
            "closing",
            "rate",
            "extra",
            "x",
            "0",
            "-1",
            "1e17",
            "1e-39",
            "paid[2024-25]",
            "TRUE",
        ]
    ),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^<="), inner)
        | st.builds(
            "{}({})".format,
            st.sampled_from([*FUNCTIONS]),
            st.lists(inner, max_size=3).map(",".join),
        )
    ),
    max_leaves=8,
)


@settings(max_examples=500)
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | NESTED,
    st.sampled_from(["formulas", "columns", "checks"]),
)
@example("(" * 499 + "1" + ")" * 499, "formulas")
@example("ROUND(1, -1e17)", "formulas")
def test_any_text_gives_a_value_or_a_refusal_at_its_own_cell(text, table):
    column = "test" if table == "checks" else "formula"
    rows = [*ACCOUNT.get(table, []), {"name": "extra", column: text}]
    try:
        record = calculated(ACCOUNT | {table: rows})
    except Refusal as refusal:
        assert [path for path, _ in refusal.problems] == [f"{table}/{len(rows) - 1}/{column}"]
    else:
        assert all(node.show() for node in record.nodes.values())
        assert any(name.startswith("extra") for name in record.figures | record.checks)
