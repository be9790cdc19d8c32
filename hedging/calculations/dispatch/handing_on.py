"""A market dispatch beyond its own result: its downloads and its preview."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from determinations.core.inputs.links import Arrays, Raw
from hedging.calculations import export
from hedging.calculations.regional import in_region
from hedging.calculations.simulations import Simulations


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
