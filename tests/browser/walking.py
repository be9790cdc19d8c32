"""The steps that every determination goes through, as its analyst and its approver take them."""

from playwright.sync_api import expect

from tests.grid import settled


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def outline(page):
    return page.get_by_role("navigation", name="Outline")


def next_step(page, words):
    step = outline(page).locator(".next-step").locator("a, button")
    expect(step).to_have_text(words)
    return step


def publish(analyst, approver, stage):
    """Both end on the published version's page."""
    next_step(analyst, "Send it for approval").click()
    review = analyst.url
    press(analyst, "Submit for review")
    expect(analyst.get_by_text("This is now in review")).to_be_visible()
    approver.goto(review)
    press(approver, f"Publish the {stage}")
    expect(approver.get_by_text("This is published")).to_be_visible()
    analyst.goto(review.removesuffix("review/"))


def publish_draft_and_final(analyst, approver):
    publish(analyst, approver, "draft")
    press(analyst, "Start the final from this draft")
    publish(analyst, approver, "final")


def roll_forward(analyst):
    """Into a determination that is published once, as a final."""
    press(analyst, "Roll forward a year")
    follow(analyst, "Edit details and reasons")
    analyst.get_by_label("Stage").select_option("Final")
    press(analyst, "Save")


def edit(page, title):
    """Open a component's form from the outline."""
    with page.expect_navigation():
        outline(page).get_by_role("link", name=title, exact=True).click()
    if not page.url.endswith("/edit/"):
        follow(page, "Edit inputs")
    settled(page)
