import re

from django.conf import settings

from tests import ROOT
from tests.every_kind.reference import FOLDER, family

# The start of a name that is written out where its figure or check is made.
NAMED = re.compile(r'(?:result\.(?:figure|check)\(\s*|\bname=)f?"([a-z_0-9]+)[/"]')
# These inputs are declared with `name=` too, since `from` cannot be an attribute.
INPUTS = {"from", "to"}


def test_the_reference_lists_each_figure_that_a_calculation_names():
    pages = (path.read_text().partition("## Figures")[2] for path in FOLDER.iterdir())
    listed = set(re.findall(r"^\| `(\w+)", "\n".join(pages), re.MULTILINE))
    folders = (ROOT / app / "calculations" for app in settings.DOMAIN_APPS)
    code = (path.read_text() for folder in folders for path in folder.rglob("*.py"))
    named = {name for text in code for name in NAMED.findall(text)} - INPUTS
    assert len(named) > 50
    assert named - listed == set(), "add inputs that give these to tests/every_kind/variations.py"


def test_a_family_keeps_the_words_that_name_a_figure():
    assert family("price/base/2021-Q3") == "price/…/…"
    assert family("backcast/actual_price/QLD1/17") == "backcast/actual_price/…/…"
