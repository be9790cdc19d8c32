from tests.support import figures, refusals, run

ACCOUNT = {
    "values": [{"name": "start", "value": "1000"}, {"name": "rate", "value": "0.1"}],
    "columns": [
        {"name": "closing", "formula": "opening * (1 + rate) - paid", "unit": "$"},
        {"name": "opening", "formula": "PREVIOUS(closing, start)", "unit": "$"},
        {"name": "paid", "typed_in": "a", "unit": "$", "total": "sum"},
        {"name": "weight", "typed_in": "c", "total": "average"},
    ],
    "rows": [
        {"row": "2024-25", "a": "100", "c": "1"},
        {"row": "2025-26", "a": "300", "c": "2"},
        {"row": "2026-27", "a": "600", "c": "6"},
    ],
}


def values(**given):
    """Each is a value, or a value and its unit."""
    pairs = {name: v if isinstance(v, tuple) else (v, None) for name, v in given.items()}
    return [{"name": name, "value": value, "unit": unit} for name, (value, unit) in pairs.items()]


def formulas(**given):
    return [{"name": name, "formula": text} for name, text in given.items()]


def value_of(text, base=None, **given):
    inputs = (base or {"values": values(**given)}) | {"formulas": formulas(answer=text)}
    return figures(run("formula", inputs))["answer"]


def fault_in(text, base=None, **given):
    inputs = (base or {"values": values(**given)}) | {"formulas": formulas(answer=text)}
    ((path, message),) = refusals("formula", inputs).items()
    assert path == "formulas/0/formula"
    return message


def with_column(text, base=ACCOUNT):
    return base | {"columns": [*base["columns"], {"name": "extra", "formula": text}]}


def column_of(text, base=ACCOUNT):
    found = figures(run("formula", with_column(text, base)))
    return [value for name, value in found.items() if name.startswith("extra/")]
