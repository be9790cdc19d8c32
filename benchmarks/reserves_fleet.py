"""The example's invented fleet, for the reserves benchmarks."""

import json
from pathlib import Path
from typing import Any

from determinations.core import local
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.links import Links
from determinations.core.inputs.parsing import parse
from marketdata.files import File
from reserves.calculations.study.inputs import StudyInputs
from reserves.generated import invented_files

ROOT = Path(__file__).resolve().parent.parent
SPAN = ("first_day", "last_day", "chart_day", "starts_on")
FORECASTS = ("energy_gwh", "summer_peak_mw", "winter_peak_mw")
SETTINGS = ("samples", "commitment", "exact_days", "block_days")


def fleet() -> dict[str, Any]:
    """Raw inputs with default settings, and no span or growth."""
    components = json.loads((ROOT / "examples/margin-values.json").read_text())["components"]
    raw = next(c["inputs"] for c in components if c["kind"] == "margin-study")
    return {name: value for name, value in raw.items() if name not in SPAN + FORECASTS + SETTINGS}


def on_generated_load(raw: dict[str, Any], days: int) -> local.LocalFile:
    files = invented_files(days)
    component = {"key": "study", "kind": "margin-study", "inputs": raw}
    content = {"title": "Benchmark", "components": [component]}
    return local.open_file(content, lambda name: [File(name, files[name].encode())])


def inputs_of(file: local.LocalFile) -> StudyInputs:
    return parse(StudyInputs, file.file.components[0].inputs, Links({}, file.open_dataset))


def on_real_load(path: Path, **changes: Any) -> StudyInputs:
    """On 2022's load, wind and solar, grown to the forecasts for 2015-16.

    `path` is Sustainable Energy Now's SupplyFactors.csv. Landfill gas takes the load's shape.
    """

    def column(number: int) -> dict[str, Any]:
        return {"dataset": "wem", "options": {"column": str(number), "stamps": "start"}}

    raw = fleet() | dict(zip(FORECASTS, ("18927", "4151", "3334"), strict=True))
    raw["load"] = column(3)
    columns = {"Wind": 4, "Solar": 5, "Landfill": 3}
    raw["traces"] = [{"trace": name, "series": column(at)} for name, at in columns.items()]
    shelf = DatasetFiles([File(path.name, path.read_bytes())])
    return parse(StudyInputs, raw | changes, Links({}, lambda dataset: shelf))
