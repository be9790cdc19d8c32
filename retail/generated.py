"""Invented files in the layouts that an analyst brings: ASX logs, AEMO's prices and NEM12."""

from pathlib import Path

import numpy as np
import pandas as pd

DAYS = pd.date_range("2025-01-01", "2025-12-31")
# Where each quarter's base and cap futures settle, in $/MWh.
FUTURES = {"U2026": (118, 19), "Z2026": (98, 17), "H2027": (124, 33), "M2027": (121, 23)}
HOURS = (np.arange(48) + 0.5) / 2


def _around(hour: float, width: float) -> np.ndarray:
    return np.asarray(np.maximum(1 - ((HOURS - hour) / width) ** 2, 0) ** 2)


def _conditions() -> tuple[np.ndarray, np.ndarray]:
    """By day and half-hour: a usual home's kW, and its panels' output for each kW of them."""
    random = np.random.default_rng(11)
    # From 0 at midsummer to 1 at midwinter.
    winter = 1 - np.abs(np.arange(len(DAYS)) - 182) / 183
    extreme = np.maximum(np.abs(2 * winter - 1) + random.uniform(-0.6, 0.5, len(DAYS)), 0)
    use = 0.28 + 0.3 * _around(7.5, 3) + _around(18.5, 5) * (0.35 + 0.5 * extreme[:, None])
    sun = (random.uniform(0.4, 1, len(DAYS)) * (0.8 - 0.3 * winter))[:, None] * _around(12, 7)
    return use, sun


def write_market(folder: Path) -> None:
    random, (use, sun) = np.random.default_rng(12), _conditions()
    demand = (5200 + 5000 * use - 3200 * sun + random.normal(0, 120, use.shape)).repeat(6)
    tight = (demand - 6900) / 2000 + random.normal(0, 0.3, len(demand) // 12).repeat(12)
    price = 85 + 75 * tight
    spikes = (tight > 1.3) & (random.random(len(price)) < 0.06)
    price[spikes] = np.minimum(900 / random.random(spikes.sum()), 17_500)
    ends = DAYS[0].to_datetime64() + np.arange(1, len(price) + 1) * np.timedelta64(5, "m")
    stamps = np.char.replace(np.datetime_as_string(ends, "s"), "T", " ").tolist()
    rows = zip(stamps, demand.tolist(), price.tolist(), strict=True)
    (folder / "generated-nsw-price-and-demand.csv").write_text(
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE\n"
        + "".join(f"NSW1,{end},{mw:.2f},{rrp:.2f},TRADE\n" for end, mw, rrp in rows)
    )
    exports = np.maximum(5 * sun - use, 0)
    loads = {"imports": 1500 * np.maximum(use - 0.45 * sun, 0.1), "exports": 400 * exports}
    for name, mw in loads.items():
        frame = pd.DataFrame({"interval_end": stamps[5::6], "mw": mw.ravel().round(1)})
        frame.to_csv(folder / f"generated-{name}.csv", index=False)


def trade_log(day: str, random: np.random.Generator, rounds: int = 1) -> str:
    """Quarters, a strip with its legs at 0.00, and other markets' rows among them."""
    rows, move = ['"time_aedt","code","volume","price_doll_mwh","date"'], random.uniform(0.93, 1.07)
    for number in range(rounds):
        time, lots = f"{10 + number // 60}:{number % 60:02}", int(random.integers(1, 9))
        trades = [("EAH2027", 12, 151.5), ("HNM20270012000C", 25, 6.5)]
        for code, (base, cap) in FUTURES.items():
            trades += [(f"BN{code}", 2 * lots, base * move), (f"GN{code}", lots, cap * move)]
        trades += [*((f"BN{code}", lots, 0) for code in FUTURES), ("HNM2027", lots, 115 * move)]
        rows += [f'"{time}","{code}",{n},{round(price, 2)},{day}' for code, n, price in trades]
    return "\n".join([*rows, ""])


def write_trades(folder: Path) -> None:
    random = np.random.default_rng(13)
    for day in pd.date_range("2025-06-02", "2026-05-04", freq="28D").strftime("%Y-%m-%d"):
        (folder / f"generated-trades-{day}.csv").write_text(trade_log(day, random))


def nem12(meters: int, per_half_hour: int = 1) -> str:
    """A year of homes of all sizes and habits. A third have solar, and a quarter hot water."""
    random, (use, sun) = np.random.default_rng(14), _conditions()
    days, rows = DAYS.strftime("%Y%m%d").tolist(), ["100,NEM12,202601020400,INVENTED,EXAMPLE"]
    written = np.array([f"{wh / 1000:.3f}" for wh in range(10_000)], dtype=object)
    for number in range(meters):
        habit = np.roll(use, random.integers(-5, 6), axis=1) + random.uniform(0, 0.5) * _around(
            13, 5
        )
        net = habit * random.uniform(0.5, 1.7) * random.uniform(0.6, 1.4, use.shape)
        channels = {"E1": net}
        if number % 3 == 0:
            channels = {"E1": np.maximum(net - 5 * sun, 0), "B1": np.maximum(5 * sun - net, 0)}
        if number % 4 == 1:
            channels["E2"] = np.tile(2.4 * _around(2, 2), (len(DAYS), 1))
        for suffix, kw in channels.items():
            wh = np.rint(500 * kw / per_half_hour).astype(int).repeat(per_half_hour, axis=1)
            named = f"EXAMPLE{number:03},{''.join(channels)},1,{suffix}"
            rows.append(f"200,{named},,,kWh,{30 // per_half_hour},")
            rows += [
                f"300,{day},{','.join(cells)},A,,,20260102040000,"
                for day, cells in zip(days, written[wh].tolist(), strict=True)
            ]
    return "\n".join([*rows, "900", ""])
