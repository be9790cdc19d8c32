"""The pages that no walk passes through, and the examples as `make run` shows them."""

import pytest
import requests
from playwright.sync_api import expect

from tests.live import look, visit

pytestmark = pytest.mark.browser


def test_the_examples_read_well_on_a_desktop_and_a_phone(chromium, site):
    site.command("examples")
    versions = requests.get(f"{site.url}/api/v1/determinations/?stage=final").json()["results"]
    assert len(versions) >= 5
    with visit(chromium, site) as desktop, visit(chromium, site, phone=True) as phone:
        desktop.goto("/")
        assert "plotly" not in desktop.content()
        look(desktop, "home")
        for number, version in enumerate(versions):
            desktop.goto(version["page"])
            look(desktop, f"example-{number}")
            phone.goto(version["page"])
            assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_staff_pages_are_accessible(chromium, site):
    pages = {
        "account": "/account/",
        "password": "/account/password/",
        "users": "/users/",
        "runs": "/runs/",
        "api": "/api/v1/",
    }
    with visit(chromium, site, "admin", phone=True) as page:
        for name, address in (pages | {"two-step": "/sign-in/two-step/"}).items():
            page.goto(address)
            look(page, f"phone-{name}")
        page.goto("/users/")
        page.get_by_role("link", name="approver", exact=True).click()
        look(page, "phone-user")
        page.get_by_role("button", name="Make a password link").click()
        expect(page.get_by_text("Give them this link")).to_be_visible()
        look(page, "phone-password-link")


def test_each_refusal_has_a_page_of_ours(chromium, site):
    def sign_in():
        page.get_by_label("Username").fill("stranger")
        page.get_by_label("Password").fill("a guess")
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_load_state()

    def refused(heading, name):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
        look(page, f"phone-{name}")

    with visit(chromium, site, "analyst", phone=True, refusals=(403, 404, 429)) as page:
        page.goto("/users/")
        refused("You cannot do that", "403")
        page.goto("/nowhere/")
        refused("There is no such page", "404")
        page.goto("/sign-in/")
        page.context.clear_cookies()
        sign_in()
        refused("That form has expired", "expired-form")
        page.goto("/sign-in/")
        for _ in range(5):
            sign_in()
        refused("Sign-in is locked", "locked")


def test_one_faint_cell_among_many_like_ones_is_found(chromium):
    faint = '<tr style="background: #333"><td>{}</td></tr>'
    rows = "<tr><td>100</td></tr>" * 9 + "".join(map(faint.format, [0, 0, 0, 100]))
    with chromium.new_context() as context:
        page = context.new_page()
        page.set_content(f"<table>{rows}</table>")
        with pytest.raises(AssertionError, match="color-contrast"):
            look(page, "faint")
