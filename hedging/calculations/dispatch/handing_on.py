"""A market dispatch beyond its own result: its downloads, its preview and its next year."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pandas as pd

from determinations.core.inputs.links import Arrays, Raw
from hedging.calculations import export
from hedging.calculations.regional import in_region
from hedging.calculations.simulations import Simulations
from marketdata.calendar import next_year
from marketdata.errors import ReadError
from marketdata.spelling import parse_date, parse_quarter, parse_year

MOVED = ("calibrate_from", "calibrate_to", "backcast_from", "backcast_to", "history_to")


def preview(raw: Raw) -> dict[str, Any]:
    """The profiles that some region's simulations will have."""
    if not isinstance(rows := raw.get("profiles", []), list):
        return {}
    names = (str(row.get("profile")).strip() for row in rows if isinstance(row, dict))
    return {"profiles": list(dict.fromkeys(["region", *names]))}


def frame(arrays: Arrays) -> pd.DataFrame:
    """Every region's simulations, one after another, with the region under `region_id`."""
    frames = [
        Simulations.from_arrays(in_region(arrays, region)).to_frame().assign(region_id=region)
        for region in arrays["regions"].tolist()
    ]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def write_region(region: str, arrays: Arrays) -> Iterator[str]:
    if region in arrays["regions"].tolist():
        return export.write_simulations(in_region(arrays, region))
    return iter([",".join(export.FIXED_COLUMNS) + "\n"])


def roll_forward(raw: Raw) -> Raw:
    """The fleet stays. Dates move on, and what belongs to one year is cleared."""
    rolled = {
        k: v for k, v in raw.items() if k not in ("forecasts", "peaks", "price_cap", "chart_day")
    }
    for name in filter(raw.get, MOVED):
        day = parse_date(raw[name])
        rolled[name] = str((pd.Timestamp(day) + pd.DateOffset(years=1)).date())
    if raw.get("year"):
        rolled["year"] = next_year(parse_year(str(raw["year"])))
    if isinstance(raw.get("contracts"), list):
        rolled["contracts"] = []
        for row in raw["contracts"]:
            with suppress(KeyError, ReadError):
                quarter = parse_quarter(row["quarter"])
                later = next_year(quarter[:4]) + quarter[4:]
                rolled["contracts"].append({"region": row["region"], "quarter": later})
    elif "from" not in (raw.get("contracts") or {}):
        rolled.pop("contracts", None)
    return rolled
