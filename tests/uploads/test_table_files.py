"""Table inputs given as files, where a column passed over would silently take its default."""

import io

import openpyxl
import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.model import specs_of
from marketdata.errors import Question, ReadError
from marketdata.tables import read_pasted, read_tables
from tests.exports.libreoffice import converted
from tests.marketdata.writing import files, lines, workbook

FEES = specs_of(KINDS["energy-cost"].inputs)["fees"]
YEARS = specs_of(KINDS["revenue-cap"].inputs)["years"]
TWO_FEES = ["Fee,Amount", "Market,0.37", "Contestability,0.08"]


def taken(spec, content, **options):
    tables = read_tables(files(content), options)
    return spec.from_tables(tables), " ".join(r for table in tables for r in table.remarks())


def asked(spec, content):
    with pytest.raises(Question) as caught:
        taken(spec, content)
    return caught.value


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("ACTUAL REVENUE (€M)", "Actual revenue ($)"),
        ("Pass-through amounts approved by the regulator", "Pass-through ($)"),
        ("wacc_pct", "WACC (%)"),
        ("INCENTVE", "Incentive ($)"),
        ("Adjustment (¢)", "Adjustment ($)"),
    ],
)
def test_a_heading_meant_for_an_optional_column_is_not_passed_over(heading, meant):
    with pytest.raises(ReadError) as caught:
        taken(YEARS, lines(f"Year,{heading}", "2019-20,5"))
    assert f"Did you mean “{meant}”?" in str(caught.value)


@pytest.mark.parametrize(
    ("above", "heading", "below", "message"),
    [
        ("Revenue ($ million)", "Actual revenue", "", "is read in \\$"),
        ("", "Actual revenue", "Note: amounts are in $'000", "is read in \\$"),
        ("Sales in GWh", "Volume", "", "is read in kWh"),
        ("", "Pass-through (%)", "", "is not a rate"),
        ("", "Volume\n,$m", "", "Volume \\(\\$m\\)"),
    ],
)
def test_another_unit_stated_anywhere_is_refused(above, heading, below, message):
    with pytest.raises(ReadError, match=message):
        taken(YEARS, lines(above, f"Year,{heading}", "2019-20,12.5", "2020-21,13.5", below))


@pytest.mark.parametrize(
    ("heading", "cell", "dollars"),
    [
        ("ACTUAL REVENUE ($M)", "12.5", "12500000"),
        ("Actual revenue $'000", "(1 234.5)", "-1234500"),
        ("Actual revenue ($ million)", "$0.000001", "1"),
        ("Actual revenue ($bn)", "1.8", "1800000000"),
        ("Actual revenue\n;$m", "12,5", "12500000"),
        ("Actual revenue ($m)", " $ -   ", "0"),
        ("Actual revenue", "-", "0"),
    ],
)
def test_a_heading_in_millions_scales_and_a_dash_is_zero(heading, cell, dollars):
    rows, remarks = taken(YEARS, lines(f"Year;{heading}", f"2019-20;{cell}"))
    assert rows == [{"year": "2019-20", "actual_revenue": dollars}]
    assert "multiplied by" in remarks or "read as zero" in remarks


def test_the_title_of_a_pasted_block_is_heeded_too():
    block = read_pasted("Revenue, $m\nYear\tActual revenue\n2019-20\t12.5", YEARS.headings(), [])
    with pytest.raises(ReadError, match="says “Revenue, \\$m”"):
        YEARS.match(block)


@pytest.mark.parametrize(
    ("title", "heading"),
    [
        ("Projects over $5 million or $10,000 a day", "Actual revenue"),
        ("Once in $m", "Actual revenue ($)"),
        ("Customers above 40 MWh", "Volume"),
    ],
)
def test_an_amount_in_a_title_is_no_unit_and_a_heading_overrules_one(title, heading):
    rows, _ = taken(YEARS, lines(f'"{title}"', f"Year,{heading}", "2019-20,12.5"))
    assert list(rows[0].values()) == ["2019-20", "12.5"]


@pytest.mark.parametrize("name", ["Total fees", "TOTAL (excl. GST)", "NEM total"])
def test_a_total_by_another_name_is_not_counted_twice(name):
    rows, remarks = taken(FEES, lines(*TWO_FEES, f"{name},0.45"))
    assert [row["amount"] for row in rows] == ["0.37", "0.08"]
    assert "Left out 1 row of totals" in remarks


def test_a_subtotal_is_asked_about_and_may_be_data():
    text = lines(*TWO_FEES, "Total demand fee,0.45", "Registration,0.01")
    assert asked(FEES, text).option == "totals"
    assert [len(taken(FEES, text, totals=answer)[0]) for answer in ("keep", "leave-out")] == [4, 3]


def test_totals_on_a_sheet_that_is_not_used_are_not_asked_about():
    other = [["Item", "Sum"], ["Staff", 1], ["Total", 5], ["Rent", 2], ["Total", 9]]
    book = workbook(Budget=other, Fees=[row.split(",") for row in TWO_FEES])
    assert len(taken(FEES, book)[0]) == 2


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("mac-roman", "Café"),
        ("mac-roman", "Peak – summer"),
        ("mac-roman", "Owner’s"),
        ("cp850", "Café"),
        ("windows-1250", "Łódź"),
        ("windows-1251", "Сбор"),
        ("gbk", "电"),
        ("cp932", "電気、料金"),
        ("cp949", "요금"),
    ],
)
def test_names_in_another_code_page_are_asked_about(page, name):
    content = lines("Fee,Amount", f"{name},0.37").encode(page)
    assert f"“{name}”" in asked(FEES, content).choices[page]
    assert taken(FEES, content, encoding=page)[0][0]["fee"] == name


def test_western_names_are_read_and_shown():
    rows, remarks = taken(FEES, lines("Fee,Amount", "Café – “Été” 25°C,1").encode("cp1252"))
    assert rows[0]["fee"] == "Café – “Été” 25°C"
    assert "read as Windows-1252, which gives “Café" in remarks


def test_answering_windows_leaves_the_names_that_are_in_utf_8_alone():
    content = "Fee,Amount\nCafé,1\n".encode() + "Škoda,2\n".encode("cp1252")
    rows, _ = taken(FEES, content, encoding="windows-1252")
    assert [row["fee"] for row in rows] == ["Café", "Škoda"]


def test_a_code_page_that_touches_no_name_does_not_matter():
    assert len(taken(FEES, lines("電気、料金", *TWO_FEES).encode("cp932"))[0]) == 2


@pytest.mark.parametrize(("page", "message"), [("hex", "not one of"), ("gbk", "line 2 is not in")])
def test_a_code_page_that_cannot_be_right_is_refused(page, message):
    with pytest.raises(ReadError, match=message):
        taken(FEES, b"Fee,Amount\nCaf\x8e,1\n", encoding=page)


def merged(rows, cells):
    book, content = openpyxl.load_workbook(io.BytesIO(workbook(Data=rows))), io.BytesIO()
    book.active.merge_cells(cells)
    book.save(content)
    return content.getvalue()


def test_a_name_merged_down_belongs_to_each_row_and_a_number_is_refused():
    rows = [["Fee", "Amount", "Last year"], ["Market", 1, 2], ["Other", 3, 4]]
    assert [row["fee"] for row in taken(FEES, merged(rows, "A2:A3"))[0]] == ["Market"] * 2
    with pytest.raises(ReadError, match="row 3, column Last year: “#MERGED"):
        taken(FEES, merged(rows, "C2:C3"))


FORMULAS = [["Year", "Pass-through"], ["2019-20", 5], ["2020-21", "=1/0"], ["2021-22", 7]]


def test_a_formula_with_no_result_is_not_a_blank():
    with pytest.raises(ReadError, match="row 3, column Pass-through: “#FORMULA_NOT_CALCULATED”"):
        taken(YEARS, workbook(Data=FORMULAS))


@pytest.mark.parametrize(
    ("kind", "message"),
    [("xls", "sheet Data, row 3, column Pass-through: “#DIV/0!”"), ("ods", "a cell with an error")],
)
def test_an_error_saved_by_libreoffice_is_not_a_blank(tmp_path, kind, message):
    (tmp_path / "errors.xlsx").write_bytes(workbook(Cover=[["About"]], Data=FORMULAS))
    (saved,) = converted([tmp_path / "errors.xlsx"], kind, tmp_path)
    with pytest.raises(ReadError, match=message):
        taken(YEARS, saved.read_bytes())
