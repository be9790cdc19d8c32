"""The next half-year's inputs. What Table 6 takes afresh is cleared, unless it follows a link."""

from determinations.core.inputs.links import Raw, is_link

DATED = ("energy_price", "certificate_price", "local_requirement_share")


def price(raw: Raw) -> Raw:
    rolled = {name: value for name, value in raw.items() if name not in DATED or is_link(value)}
    return _without_shares(rolled, "provision", "regime")


def supply_curve(raw: Raw) -> Raw:
    return _without_shares(raw, "orders", "stations")


def _without_shares(raw: Raw, table: str, named_by: str) -> Raw:
    """Time shares are the last 12 months'. A lone way of providing always has all of the time."""
    rows = raw.get(table)
    if isinstance(rows, dict) and not is_link(rows):
        return {name: value for name, value in raw.items() if name != table}
    if not isinstance(rows, list) or len({str(row.get(named_by)) for row in rows}) < 2:
        return raw
    kept = [{n: v for n, v in row.items() if n != "time_share" or is_link(v)} for row in rows]
    return raw | {table: kept}
