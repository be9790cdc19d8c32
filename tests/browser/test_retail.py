"""From trades to the bill, as an analyst reads and edits it."""

import pytest
from playwright.sync_api import expect

from retail.examples import EXAMPLES
from tests.grid import type_in
from tests.live import look, visit

pytestmark = pytest.mark.browser


def test_an_analyst_reads_the_bills_and_is_told_of_an_overlap(chromium, site, tmp_path):
    site.command("import", *EXAMPLES[0].write(tmp_path))
    api = site.api()
    (listed,) = api.get(f"{site.url}/api/v1/determinations/").json()["results"]
    version = listed["page"]
    api.post(f"{site.url}/api/v1{version}calculate/")
    site.settled(api, f"/api/v1{version}")
    with visit(chromium, site, "analyst") as page:
        for key, words in [
            ("meters", "On City time of use, 75% of meters pay more and 25% pay less"),
            ("retail", "City home, flat pays $1,990.36 a year with GST"),
        ]:
            page.goto(f"{version}components/{key}/")
            expect(page.get_by_text(words).first).to_be_visible()
            look(page, f"retail-{key}")
        page.goto(f"{page.url}edit/")
        type_in(page, "Usage costs", 3, "Times", "10am to 4pm")
        told = "Peak and Solar overlap from 15:00 to 16:00 on working days"
        expect(page.get_by_text(told).first).to_be_visible()
