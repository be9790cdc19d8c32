"""The offer parameters, as a result shows them."""

from hedging.calculations.dispatch.history import span
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.parameters import DEFINITIONS, Key
from hedging.calculations.dispatch.study import Study
from marketdata.calendar import REGIONS
from workings import Quantity, Result

QUARTER_NAMES = dict(
    enumerate(["January to March", "April to June", "July to September", "October to December"], 1)
)


def place(key: Key) -> str:
    """Where a parameter applies, in words."""
    names = " to ".join(REGIONS[region] for region in (key.region, key.towards) if region)
    if key.quarter:
        return f"{names}, {QUARTER_NAMES[key.quarter]}"
    return names + ("" if key.hour is None else f", {key.hour:02}:00")


def report_parameters(result: Result, inputs: DispatchInputs, study: Study) -> None:
    days = inputs.past.days[inputs.fitted]
    if inputs.calibrate:
        result.note(f"Offers are fitted to the prices of {len(days):,} days, from {span(days)}.")
    else:
        result.warn("Offers are not fitted to history. Parameters that are not typed are guesses.")
    untyped = "Fitted" if inputs.calibrate else "Stock"
    how = {
        "Typed": "As typed among the offer parameters.",
        "Fitted": "Fitted so that the model's prices over past days are like the real ones.",
        "Stock": "The value from which fitting would start.",
    }
    shown: dict[Key, Quantity] = {}
    rows = []
    for key, value in study.fitted.values.items():
        known, source = DEFINITIONS[key.name], "Typed" if key in study.typed else untyped
        label = ", ".join(filter(None, [known.label, place(key)]))
        name = f"parameter/{key.path}"
        shown[key] = result.found(label, value, known.unit, how=how[source], name=name)
        if key.hour is None and key.quarter is None:
            rows.append([known.label, place(key) or "Every region", shown[key], source])
    result.table("Offer parameters", ["Parameter", "Where", "Value", "Source"], rows)
    patterns = {
        "Hour": {f"{hour:02}:00": Key("hourly", hour=hour) for hour in range(24)},
        "Quarter": {name: Key("quarterly", quarter=n) for n, name in QUARTER_NAMES.items()},
    }
    for heading, keys in patterns.items():
        result.table(
            f"Mark-up by {heading.lower()}",
            [heading, *(REGIONS[region] for region in inputs.regions)],
            [
                [when, *(shown[key._replace(region=region)] for region in inputs.regions)]
                for when, key in keys.items()
            ],
            "A mark-up of 0.1 raises offers by about 10%.",
        )
    kept = {
        k: v for k, v in study.fitted.values.items() if k.name != "water_value" or k in study.typed
    }
    if inputs.calibrate and set(kept) - set(study.typed):
        columns = ("parameter", "region", "towards", "hour", "quarter")
        typed = [
            {c: part for c, part in zip(columns, key, strict=True) if part is not None}
            | {"value": f"{value:.4f}"}
            for key, value in kept.items()
        ]
        result.suggest(
            "parameters",
            "Type in the fitted parameters",
            "The offer parameters were fitted to history. Once typed in, they can be edited, and "
            "stay as they are when history changes. Water is still valued for each run.",
            {"parameters": typed},
        )
