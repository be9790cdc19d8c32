"""Inputs for the FCAS tests, and a plain Decimal loop to settle them against."""

import csv
import io
import random
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from determinations import editing
from tests.support import published, stored
from workings.record import Ref

SERVICES = ("6s", "60s", "5min")
FIVE_MINUTES = timedelta(minutes=5)


def curve(**changes):
    return {
        "design_mw": "80",
        "steps": [
            {"station": "Lake", "units": "1", "raise_mw": "36", "foregone_mw": "8"},
            {"station": "Gorge", "units": "1", "raise_mw": "50", "foregone_mw": "10.5"},
            {"station": "Gorge", "units": "2", "raise_mw": "87", "foregone_mw": "21"},
            {"station": "Gorge", "units": "3", "raise_mw": "100", "foregone_mw": "31.5"},
        ],
        "orders": [
            {"stations": ["Lake", "Gorge"], "time_share": "0.2"},
            {"stations": ["Gorge", "Lake"], "time_share": "0.8"},
        ],
    } | changes


def price(**changes):
    """At 0.25 MW per MW and $80, the price is $20/MWh and the fixed cost $981,120 a year."""
    return {
        "energy_price": "60",
        "certificate_price": "40",
        "certificate_probability": "0.5",
        "requirement_mw": "80",
        "local_requirement_share": "0.7",
        "system_requirement_mw": "120",
        "stations": [
            {"station": "Lake", "foregone_per_mw": "0.25", "fixed_foregone_mw": "0.5"},
            {"station": "Gorge", "foregone_per_mw": "0.25", "fixed_foregone_mw": "1.5"},
        ],
        "provision": [
            {"regime": "Lake first", "time_share": "0.2", "station": "Lake", "mw": "36"},
            {"regime": "Lake first", "time_share": "0.2", "station": "Gorge", "mw": "44"},
            {"regime": "Gorge alone", "time_share": "0.8", "station": "Gorge", "mw": "80"},
        ],
    } | changes


def published_price(user, stage="final", marks=None, **changes):
    component = {"key": "price", "kind": "safety-net-price", "inputs": price(**changes)}
    version = stored(user, [component | (marks or {})], title="Half-year price")
    editing.save_details(version, user, {"stage": stage}, version.revision)
    return published(version)


def reference(version):
    return f"{version.determination.slug}/{version.number}/price"


def intervals(start, count, seed=1, places=3, most_mw=70, most_price=300):
    """Random rows, the first of which starts at `start`."""
    chance, first = random.Random(seed), datetime.fromisoformat(start)

    def number(most):
        return str(Decimal(chance.randrange(most * 10**places)).scaleb(-places))

    return [
        {"interval_end": str(first + FIVE_MINUTES * (n + 1))}
        | {f"liability_{s}": number(most_mw) for s in SERVICES}
        | {f"self_{s}": number(8) for s in SERVICES}
        | {f"price_{s}": number(most_price) for s in SERVICES}
        for n in range(count)
    ]


def without(rows, prefix):
    return [{name: v for name, v in row.items() if not name.startswith(prefix)} for row in rows]


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def settlement(rows, **changes):
    terms = {"cap_mw": "25", "variable_price": "15.95", "contract_fixed": "233204"}
    return {n: v for n, v in (terms | {"intervals": rows} | changes).items() if v is not None}


def loop(
    rows, terms=lambda start: ("25", "15.95", "233204"), basis="six-second", ratios=("1.75", "2")
):
    """`terms` gives the cap, variable price and annual fixed cost, or None, for a start."""
    fixed = variable = floating = spot = Decimal(0)
    scale = [Decimal(ratio) for ratio in ("1", *ratios)]
    with localcontext(prec=60):
        for row in rows:
            in_force = terms(datetime.fromisoformat(row["interval_end"]) - FIVE_MINUTES)
            if in_force is None:
                continue
            cap, variable_price, annual = map(Decimal, in_force)
            shares = []
            for service, ratio in zip(SERVICES, scale, strict=True):
                exposure = Decimal(row[f"liability_{service}"]) - Decimal(
                    row.get(f"self_{service}", 0)
                )
                hedged = min(ratio * cap, max(0, exposure))
                floating += hedged * Decimal(row[f"price_{service}"]) / 12
                spot += max(0, exposure) * Decimal(row[f"price_{service}"]) / 12
                shares.append(hedged / ratio)
            quantity = {"six-second": shares[0], "average": sum(shares) / 3, "maximum": max(shares)}
            variable += quantity[basis] * variable_price / 12
            fixed += annual / (8760 * 12)
        net = fixed + variable - floating
    return {
        "fixed": fixed,
        "variable": variable,
        "floating": floating,
        "net": net,
        "spot_cost": spot,
    }


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def assert_settles_as(record, expected):
    for name, amount in expected.items():
        assert abs(Decimal(record.figure(name).value) - amount) < Decimal("1e-12"), name
    assert Decimal(record.figure("payable").value) == cents(expected["net"])


def table(record, title):
    """A result's table, with each number as a Decimal."""
    rows = next(table.rows for table in record.tables if table.title == title)
    return [
        [Decimal(record.nodes[cell.node].value) if isinstance(cell, Ref) else cell for cell in row]
        for row in rows
    ]


UNIT_HEADINGS = (
    "SETTLEMENTDATE,RUNNO,DUID,TRADETYPE,DISPATCHINTERVAL,INTERVENTION,CONNECTIONPOINTID,"
    "DISPATCHMODE,AGCSTATUS,INITIALMW,TOTALCLEARED,RAMPDOWNRATE,RAMPUPRATE,LOWER5MIN,LOWER60SEC,"
    "LOWER6SEC,RAISE5MIN,RAISE60SEC,RAISE6SEC,LASTCHANGED,LOWERREG,RAISEREG,AVAILABILITY,"
    "RAISE6SECFLAGS,RAISE6SECACTUALAVAILABILITY"
)


def unit_dispatch(rows):
    """Invented rows of (end, DUID, intervention, 6s, 60s, 5min), in AEMO's UNIT_SOLUTION layout."""
    lines = ["C,NEMP.WORLD,NEXT_DAY_DISPATCH,AEMO,PUBLIC,2019/05/17,04:10:00,1,NEXT_DAY_DISPATCH,1"]
    lines.append(f"I,DISPATCH,UNIT_SOLUTION,2,{UNIT_HEADINGS}")
    for end, duid, run, fast, slow, delayed in rows:
        stamp = f'"{datetime.fromisoformat(str(end)):%Y/%m/%d %H:%M:%S}"'
        lines.append(
            f"D,DISPATCH,UNIT_SOLUTION,2,{stamp},1,{duid},0,1,{run},TXX1,0,1,50,50,60,60,7,8,9,"
            f"{delayed},{slow},{fast},{stamp},0,3,144,1,36"
        )
    return "\r\n".join([*lines, f'C,"END OF REPORT",{len(lines) + 1}', ""])
