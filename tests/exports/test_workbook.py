import random
from decimal import Decimal

import pytest

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.exports.workbook import sheet_names, workbook
from tests.exports.libreoffice import opened_book, recalculated
from tests.support import edition_of, opened
from tests.toy import quote, resale
from workings import Result, expressions
from workings.units import FACTOR


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def beside(sheet, label):
    return next(sheet.cell(cell.row, 2) for cell in cells(sheet) if cell.value == label)


def only(result):
    component = ComponentEdition(
        key="it", kind="it", kind_title="It", title="It", inputs={}, record=result.record
    )
    return Edition(format=1, program="0", title="Test", components=[component])


def test_an_input_stands_once_and_a_link_is_a_cell_reference(toy):
    content = workbook(edition_of(opened([quote(fee="2468211763.46"), resale()])))
    book, stored = opened_book(content), opened_book(content, values=True)
    assert sum(cell.value == 2468211763.46 for sheet in book for cell in cells(sheet)) == 1
    assert (
        beside(book["Resale"], "Fee").value
        == f"='Quote'!{beside(book['Quote'], 'Price').coordinate}"
    )
    assert beside(stored["Resale"], "Fee").value == 2468212203.46
    assert beside(book["Quote"], "Margin").number_format == "#,##0.00%"
    assert (
        beside(book["Quote"], "Margin").fill.fgColor.rgb
        != beside(book["Quote"], "Price").fill.fgColor.rgb
    )


def test_five_thousand_rows_make_one_short_formula(toy):
    items = [{"item": f"Item {number}", "cost": number} for number in range(5000)]
    formula = beside(
        opened_book(workbook(edition_of(opened([quote(items=items)]))))["Quote"], "Price"
    ).value
    assert len(formula) < 30


def test_text_stays_text(toy):
    names = ["nan", "=1+1", "<b>", "{=A1}", "http://example.org"]
    book = opened_book(
        workbook(edition_of(opened([quote(items=[{"item": name, "cost": 1} for name in names])])))
    )
    found = [cell for cell in cells(book["Quote"]) if cell.value in names]
    assert len(found) == 2 * len(names)
    assert {(cell.data_type, cell.hyperlink) for cell in found} == {("s", None)}


def test_any_title_makes_a_legal_sheet_name():
    titles = ["Contents", "a/b [c]'", "x" * 40, "X" * 40, "???"]
    assert sheet_names(titles) == ["Contents 2", "a b c", "x" * 31, "X" * 27 + " 2", "Sheet"]


def test_random_formulas_mean_the_same_to_libreoffice(tmp_path):
    chance, result, x = random.Random(1), Result(), expressions
    leaves = [
        result.found(f"Leaf {n}", Decimal(chance.randint(-900, 900)) / 64 or 1, FACTOR, how="")
        for n in range(400)
    ]
    forms = [
        lambda a, b: a + b,
        lambda a, b: a - b,
        lambda a, b: a * b,
        lambda a, b: a / (x.absolute(b) + 1),
        lambda a, b: -a,
        lambda a, b: (-a) ** 2,
        lambda a, b: -(a**2),
        lambda a, b: a * -3,
        lambda a, b: x.square_root(x.absolute(a)),
        lambda a, b: x.when(a.above(b + Decimal("0.001")), a, b),
        lambda a, b: x.least(a, b, 0),
        lambda a, b: x.greatest(a, b),
        lambda a, b: x.mean([a, b, a]),
        lambda a, b: x.product([a, b]),
        lambda a, b: x.deviation([a, b, 1]),
        lambda a, b: a / (3 / x.greatest(b, 1)),
    ]

    def tree(depth):
        return (
            chance.choice(forms)(tree(depth - 1), tree(depth - 1))
            if depth
            else chance.choice(leaves)
        )

    formulas = [tree(3) for _ in range(300)]
    formulas += [
        rounding(leaf, 2)
        for rounding in (x.round_half_up, x.round_up, x.round_down)
        for leaf in leaves[:40]
    ]
    formulas += [
        x.total(leaves[::2]),
        x.total(a * b for a, b in zip(leaves[:200], leaves[200:], strict=True)),
        x.total(a * b for a, b in zip(leaves[:200], leaves[:199:-1], strict=True)),
        x.mean(leaf + 1 for leaf in leaves),
    ]
    expected = {
        f"Step {n}": float(result.step(f"Step {n}", formula, FACTOR))
        for n, formula in enumerate(formulas)
    }
    book = opened_book(workbook(only(result)))
    assert max(len(str(cell.value)) for cell in cells(book["It"])) < 1000
    (values,) = recalculated(tmp_path, [book])
    found = {row[0]: row[1] for row in values["It"].values if row[0] in expected}
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-9)
