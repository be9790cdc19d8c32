"""The table and chart of prices and parameters. Each number opens to its public workings."""

from html import escape
from typing import Any

from determinations.pages.display.result import Shown, chart_context, table_html
from fcas.models import Declaration
from fcas.prices import PARAMETERS, Price, in_force
from marketdata.calendar import show_date
from workings import Series
from workings.record import CONFIDENTIAL, Chart, Ref


def figure(price: Price, name: str) -> str:
    """HTML for one of a price's numbers."""
    if price.node(name) is None:
        return CONFIDENTIAL
    return str(Shown(price.edition, price.component).cell(Ref(price.node_id(name))))


def _first_cell(price: Price) -> str:
    period, tag = price.period, ""
    if in_force(price):
        tag = ' <span class="tag current">In force</span>'
    elif period is None:
        tag = f' <span class="tag {price.edition.stage}">{price.edition.standing}</span>'
    elif period.first_day > period.declaration.ends:
        tag = ' <span class="tag">After rescission</span>'
    url = price.version.url("component", price.key)
    return f'<a href="{escape(url)}">{escape(period.days if period else price.source)}</a>{tag}'


def price_table(title: str, first_heading: str, prices: list[Price]) -> dict[str, Any]:
    headings = [first_heading, *(label for label, _ in PARAMETERS.values())]
    rows = ([_first_cell(p), *(figure(p, name) for name in PARAMETERS)] for p in prices)
    html = table_html(headings, rows, [False, *[True] * len(PARAMETERS)])
    return {"title": title, "html": html, "rows": len(prices)}


def price_chart(declaration: Declaration, prices: list[Price]) -> dict[str, Any] | None:
    periods = {show_date(p.period.first_day): p for p in reversed(prices) if p.period}
    if len(periods) < 2:
        return None
    series = Series(
        "Variable price", periods, [p.value("variable_price") for p in periods.values()], "bar"
    )
    chart = Chart(
        title="Variable price in each pricing period",
        x_title="Period starting",
        y_title="Price ($/MWh)",
        series=[series.line()[0]],
    )
    return chart_context(chart, f"chart-{declaration.pk}")
