import pytest

from marketdata.errors import ReadError
from marketdata.tables import read_pasted

COLUMNS = ["year", "revenue", "note"]


def pasted(text):
    table = read_pasted(text, COLUMNS, COLUMNS)
    return table, [cells for _, cells in table.rows()]


@pytest.mark.parametrize("separator", ["\t", ";", "|"])
@pytest.mark.parametrize("header", ["", "Year\tRevenue\n", "Revenue, nominal\nYear\tRevenue\n"])
def test_commas_in_millions_do_not_split_a_block(header, separator):
    text = f"{header}2019/20\t$1,000,000\n2020/21\t$1,060,000".replace("\t", separator)
    table, rows = pasted(text)
    assert [(year, table.decimal(amount)) for year, amount in rows] == [
        ("2019/20", 1_000_000),
        ("2020/21", 1_060_000),
    ]


def test_semicolons_in_names_do_not_split_a_block_of_commas():
    assert pasted("year,revenue,note\n2019,5,a;b\n2020,6,c;7;d")[1][1] == ["2020", "6", "c;7;d"]


def test_rows_may_stop_short_and_text_stays_text():
    assert pasted("2019\t5\t=1+1\n2020\t6\n2021\t7\tnan")[1] == [
        ["2019", "5", "=1+1"],
        ["2020", "6", ""],
        ["2021", "7", "nan"],
    ]


def test_a_row_too_long_is_refused():
    with pytest.raises(ReadError, match="line 1 has 4 cells under 3 headings"):
        pasted("2019\t5\ta\tb")


@pytest.mark.parametrize(("second", "month"), [("2/04/2021", 3), ("1/25/2021", 1)])
def test_pasted_dates_are_day_first_unless_one_cannot_be(second, month):
    table, rows = pasted(f"1/03/2021\t5\n{second}\t6")
    assert table.stamp(rows[0][0]).month == month
