"""The determination file, and the command that calculates one."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from determinations.core.calculating.exact_json import read_json
from tests.support import figures, opened, refusals, run
from tests.toy import ITEMS, quote, resale
from workings import Refusal

pytestmark = pytest.mark.usefixtures("toy")


def calculate(tmp_path, components, *options):
    path, printed = tmp_path / "file.json", io.StringIO()
    path.write_text(json.dumps({"title": "Test", "components": components}))
    call_command("calculate", path, *options, stdout=printed)
    return printed.getvalue()


def test_links_are_followed_whatever_the_order():
    results = opened([resale(), quote()]).calculate()
    assert list(results) == ["resale", "quote"]
    assert figures(results["resale"])["price"] == 880


def test_a_table_can_be_linked_or_come_from_a_file():
    files = {"items.csv": "Item,Cost ($)\nPoles,100\nWires,300\n"}
    results = opened(
        [quote(items={"files": ["items.csv"]}), quote("next", items={"from": "quote"})], files
    ).calculate()
    assert figures(results["next"])["price"] == 484


def test_json_numbers_keep_every_digit():
    assert read_json(b"[2468212203.4500000001, 1e2]") == ["2468212203.4500000001", "1e2"]


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"margn": "0.1"}, "margn", "Did you mean “margin”?"),
        ({"margin": None}, "margin", "needs a value"),
        ({"margin": 5.2}, "margin", "for 5.2%, give 0.052"),
        ({"margin": True}, "margin", "must be a number"),
        ({"fee": float("nan")}, "fee", "not a number"),
        ({"fee": "inf"}, "fee", "not a number"),
        ({"fee": "1e999"}, "fee", "too large"),
        ({"fee": "2", "limit": "1"}, "fee", "over the limit"),
        ({"fee": {"from": "nowhere", "figure": "x"}}, "fee", "no component “nowhere”"),
        ({"basis": "costs"}, "basis", "Did you mean “cost”?"),
        ({"items": []}, "items", "at least one row"),
        ({"items": ["Poles"]}, "items/0", "must be an object"),
        ({"items": [{"item": "Poles"}]}, "items/0/cost", "is needed"),
        ({"items": [{"item": "a", "cots": "1"}]}, "items/0/cots", "Did you mean “cost”?"),
        ({"items": [*ITEMS, ITEMS[0]]}, "items/2/item", "also in row 1"),
    ],
)
def test_a_fault_is_refused_at_its_input(inputs, path, words):
    assert words in refusals("mark-up", quote(**inputs)["inputs"])[path]


@pytest.mark.parametrize(
    ("text", "value"), [("$1,234.50", "1234.5"), ("(1,200)", "-1200"), ("−3", "-3")]
)
def test_numbers_are_read_as_meant(text, value):
    assert figures(run("mark-up", quote(fee=text)["inputs"]))["double_fee"] == 2 * float(value)


@pytest.mark.parametrize(
    ("components", "words"),
    [
        ([quote(), quote()], "Two components have this key"),
        ([quote(fee={"from": "resale", "figure": "price"}), resale()], "quote → resale → quote"),
        ([quote(), resale(fee={"from": "quote", "figure": "prise"})], "Did you mean “price”?"),
        ([quote() | {"kind": "markup"}], "Did you mean “mark-up”?"),
        ([quote() | {"confidental": []}], "Did you mean “confidential”?"),
        ([quote() | {"note": "Mine"}], "The entries here are: key, kind"),
        ([quote(marks={"sources": {"fee": {"title": "Act"}}})], "here are: text, link"),
        ([quote() | {"expect": {"price": 440}}], r"as \[value, tolerance\]"),
        ([quote(marks={"confidential": ["items/2/cost"]})], "is not an input"),
        ([quote(marks={"confidential": ["margn"]})], "Did you mean “margin”?"),
        ([quote(marks={"sources": {"margin": {"link": "javascript:x"}}})], "must start with https"),
    ],
)
def test_a_faulty_file_is_refused(components, words):
    with pytest.raises(Refusal, match=words):
        opened(components).calculate()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{\n  "title": ,\n}', "line 2, column 12"),
        (b'{"a": 1, "a": 2}', "given twice"),
        (b"[" * 100_000, "too deeply"),
        (b'"\\u0000"', "not text"),
    ],
)
def test_faulty_json_is_refused(content, words):
    with pytest.raises(Refusal, match=words):
        read_json(content)


def test_the_command_prints_only_figures_and_checks_as_json(tmp_path):
    printed = json.loads(calculate(tmp_path, [quote()], "--json"))
    assert printed["quote"]["figures"]["price"] == "440.0"
    assert printed["quote"]["checks"] == {"limit": True}


def test_the_command_names_each_missed_expectation(tmp_path):
    expected = {
        "expect": {"price": ["441", "0.5"], "gone": ["1", "0"], "double_fee": [0, 0]},
        "expect_checks": {"limit": False},
    }
    with pytest.raises(CommandError) as caught:
        calculate(tmp_path, [quote(marks=expected)])
    assert caught.value.returncode == 1
    assert len(str(caught.value).splitlines()) == 4


def test_the_command_exits_with_two_for_bad_input(tmp_path):
    with pytest.raises(CommandError, match="No file matches") as caught:
        calculate(tmp_path, [quote(items={"files": ["absent/*.csv"]})])
    assert caught.value.returncode == 2


def test_a_link_between_unlike_units_is_refused():
    components = [quote(fee="0.25"), resale(margin={"from": "quote", "figure": "double_fee"})]
    with pytest.raises(Refusal, match=r"resale/margin: This is in %, and the linked .* is in \$"):
        opened(components).calculate()
