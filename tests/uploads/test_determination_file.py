"""Determination files as Windows and its editors save them."""

import json

import pytest

from determinations.core import local
from tests.hedging.samples import IMPORTED, imported_files
from tests.support import figures, refusals, run
from workings import Refusal

CONTRACTS = "quarter;base;peak;cap\n2024-Q1;61,200;78,400;12,750\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_encoding_and_windows_paths_give_the_same_figures(tmp_path, encoding):
    (tmp_path / "my data").mkdir()
    (tmp_path / "my data" / "run#1 [a].csv").write_text(imported_files()["simulations.csv"])
    inputs = IMPORTED | {"simulations": {"files": [".\\my data\\run#1 [a].csv"]}}
    content = {
        "title": "Café – 2024",
        "components": [{"key": "it", "kind": "wholesale-cost", "inputs": inputs}],
    }
    path = tmp_path / "case.json"
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding, newline="\r\n")
    opened = local.load(path)
    assert opened.file.title == "Café – 2024"
    assert figures(opened.calculate()["it"]) == figures(
        run("wholesale-cost", IMPORTED, imported_files())
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_syntax_error_gives_its_line_and_column(tmp_path, encoding):
    path = tmp_path / "case.json"
    path.write_text('{\n "title": "A"\n "components": []\n}', encoding, newline="\r\n")
    with pytest.raises(Refusal, match="line 3, column 2"):
        local.load(path)


@pytest.mark.parametrize(("title", "encoding"), [("Café", "mac-roman"), ("表グ", "cp932")])
def test_another_code_page_is_refused_by_line(tmp_path, title, encoding):
    path = tmp_path / "case.json"
    path.write_text(f'{{\n "title": "{title}",\n "components": []\n}}', encoding)
    with pytest.raises(Refusal, match="line 2 is in an unknown code page"):
        local.load(path)


def test_the_file_takes_the_same_answers_as_options():
    data, table = imported_files() | {"c.csv": CONTRACTS}, {"files": ["c.csv"]}
    asked = refusals("wholesale-cost", IMPORTED | {"contracts": table}, data)
    assert "Set the option “decimal” to one of: point, comma." in asked["contracts"]
    answered = IMPORTED | {"contracts": table | {"options": {"decimal": "comma"}}}
    assert figures(run("wholesale-cost", answered, data)) == figures(
        run("wholesale-cost", IMPORTED, data)
    )


def test_a_column_that_is_passed_over_is_named_beside_the_result(toy):
    def warnings(text):
        inputs = {"margin": "0", "items": {"files": ["items.csv"]}}
        return run("mark-up", inputs, {"items.csv": text}).record.warnings

    assert warnings("item,cost\nPoles,100\n") == []
    assert warnings("item,cost,GST\nPoles,100,10\n") == ["items.csv: The column “GST” is not used."]
