"""Write docs/reference from each kind's definition: `python -m tests.every_kind.reference`."""

import os

import django

from tests import ROOT

FOLDER = ROOT / "docs" / "reference"
# Under these, a word after a slash names another figure, and not a row, year or region.
GROUPS = ("backcast", "backtest", "limit_term", "past_cap_payout", "search")
TYPES = {"string": "text", "boolean": "true or false", "array": "a list"}
INDEX = """# Inputs and figures of each kind

These pages are generated. Inputs come from each kind's definition, and are shown as a
[determination file](../api.md#the-determination-file) writes them, with rates as fractions.
Figures and checks are collected from the examples and from further sample calculations. Some
appear only with certain inputs, as the method's page explains. In a name, `…` stands for a year,
a region, a row's name or the like.
"""


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )


def inputs_table(specs, heading):
    def default(spec):
        if spec.required:
            return "The version's year" if spec.from_version else "Required"
        if isinstance(spec.default, bool):
            return str(spec.default).lower()
        return "" if spec.default in (None, []) else str(spec.default)

    def takes(spec):
        if spec.widget != "text":
            return "a table" if spec.columns else "files"
        if spec.is_date:
            return "a date"
        plain = "a number" if spec.numeric else TYPES.get(spec.schema().get("type"))
        return spec.accepted or plain or "a whole number"

    rows = [[f"`{n}`", f"**{s.label}.** {s.help}", takes(s), default(s)] for n, s in specs.items()]
    return table([heading, "Meaning", "Takes", "Default"], rows)


def family(name):
    """The pattern that a figure's name fits, such as `price/…/…`."""
    stem, *parts = name.split("/")
    fixed = (stem in GROUPS and part.islower() for part in parts)
    return "/".join([stem, *(p if kept else "…" for p, kept in zip(parts, fixed, strict=True))])


def results_table(records, part, heading):
    """One row for each family of names."""
    rows = {}
    for record in records:
        for name, node_id in getattr(record, part).items():
            node, pattern = record.nodes[node_id], family(name)
            label = node.label if pattern == name else f"`{name}`: {node.label}"
            rows.setdefault(pattern, [f"`{pattern}`", label, node.unit.symbol])
    return table([heading, "Label, or an example", "Unit"], rows.values()) if rows else ""


def pages():
    from determinations.core.calculating.kinds import KINDS
    from determinations.core.inputs.model import specs_of
    from determinations.editing.examples import all_examples
    from tests.every_kind.examples import KIND_NAMES, calculated
    from tests.every_kind.variations import varied
    from workbench.manual.pages import method_of

    components = [c for e in all_examples() for c in calculated(e.name).edition.components]
    samples = [*((c.kind, c.record) for c in components), *varied()]
    written = {}
    for kind in (KINDS[name] for name in KIND_NAMES):
        specs, (method, place) = specs_of(kind.inputs), method_of(kind)
        link = f"../{method}.md{'#' * bool(place)}{place}"
        records = [record for name, record in samples if name == kind.name]
        parts = [
            f"# {kind.title}",
            f"`{kind.name}`. {kind.description} See [how it is calculated]({link}), "
            "and [how to read this page](README.md).",
            "## Inputs",
            inputs_table(specs, "Input"),
        ]
        for name, spec in specs.items():
            if spec.columns:
                parts += [f"### Columns of `{name}`", inputs_table(spec.columns, "Column")]
        parts += [
            "## Figures",
            "You name this kind's figures and checks yourself. These are the example's."
            * (kind.name == "formula"),
            results_table(records, "figures", "Figure"),
            results_table(records, "checks", "Check"),
        ]
        written[f"{kind.name}.md"] = "\n\n".join(filter(None, parts)) + "\n"
    kinds = sorted((KINDS[name] for name in KIND_NAMES), key=lambda kind: kind.subject)
    rows = [[k.subject, f"[`{k.name}`]({k.name}.md)", k.description] for k in kinds]
    index = table(["Subject", "Kind", "What it gives"], rows)
    return written | {"README.md": f"{INDEX}\n{index}\n"}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text)
