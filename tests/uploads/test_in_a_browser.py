"""A real server and worker, with a local server in AEMO's place."""

import pytest
from playwright.sync_api import expect

from tests.aemo.conftest import aemo  # noqa: F401
from tests.live import Installation, look, visit
from tests.marketdata.writing import ends, lines

pytestmark = pytest.mark.browser
METER = lines(
    "time;North load;South load",
    *(f"{t:%F %R};{900 + n % 48},5;{t.day}" for n, t in enumerate(ends("2024-08-13", 48 * 9))),
)


@pytest.fixture
def fetching_site(aemo, tmp_path):  # noqa: F811
    site = Installation(tmp_path / "home", GAZETTAL_AEMO_URL=aemo.url)
    try:
        site.serve_with_worker("--first-users")
        yield site
    finally:
        site.stop()


def test_an_analyst_answers_questions_about_a_file_and_fetches_others(chromium, fetching_site):
    with visit(chromium, fetching_site, "analyst") as page:
        page.get_by_role("link", name="Data").click()
        meter = {"name": "meter.csv", "mimeType": "text/csv", "buffer": METER.encode()}
        page.get_by_label("Files").set_input_files(meter)
        page.get_by_role("button", name="Upload").click()
        look(page, "data-question")
        for answer in ("Column 2", "The end of the interval", "kWh in the interval"):
            page.get_by_label(answer).check()
            page.get_by_role("button", name="Continue").click()
        expect(page.get_by_role("cell", name="1.801")).to_be_visible()
        look(page, "data-load")

        page.get_by_role("link", name="Data").first.click()
        page.get_by_role("link", name="Fetch from AEMO").click()
        page.get_by_label("First month").fill("November 2020")
        page.get_by_label("Last month").fill("2021-01")
        look(page, "aemo-form")
        page.get_by_role("button", name="Fetch").click()
        page.get_by_role("link", name="1 Nov 2020 00:00 to 1 Feb 2021 00:00").click()
        expect(page.get_by_role("heading", name="AEMO price and demand")).to_be_visible()
