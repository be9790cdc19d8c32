"""Write docs/reference from each kind's definition: `python -m tests.every_kind.reference`."""

import os

import django

from tests import ROOT

FOLDER = ROOT / "docs" / "reference"
GENERATED = "This page is generated from the kind's definition."


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )


def inputs_table(specs, heading):
    def default(spec):
        if spec.required:
            return "The version's year" if spec.from_version else "Needed"
        return "" if spec.default in (None, []) else spec.show(spec.default)

    def takes(spec):
        return "A table" if spec.columns else "Files" if spec.widget == "source" else spec.accepted

    rows = [[f"`{n}`", f"**{s.label}.** {s.help}", takes(s), default(s)] for n, s in specs.items()]
    return table([heading, "Meaning", "Takes", "Default"], rows)


def results_table(records, part, heading):
    """One row for each family of names, such as `price/…`."""
    families = {}
    for record in records:
        for name, node in getattr(record, part).items():
            families.setdefault(
                (name.partition("/")[0], name.count("/")), (name, record.nodes[node])
            )
    rows = [
        [
            f"`{stem}{'/…' * depth}`",
            f"`{name}`: {node.label}" if depth else node.label,
            node.unit.symbol,
        ]
        for (stem, depth), (name, node) in families.items()
    ]
    return table([heading, "Label, or an example", "Unit"], rows) if rows else ""


def pages():
    from determinations.core.calculating.kinds import KINDS
    from determinations.core.inputs.model import specs_of
    from determinations.editing.examples import all_examples
    from tests.every_kind.examples import KIND_NAMES, calculated
    from workbench.manual.pages import method_of

    components = [c for e in all_examples() for c in calculated(e.name).edition.components]
    written = {}
    for kind in (KINDS[name] for name in KIND_NAMES):
        specs, (method, place) = specs_of(kind.inputs), method_of(kind)
        link = f"../{method}.md{'#' * bool(place)}{place}"
        records = [c.record for c in components if c.kind == kind.name]
        parts = [
            f"# {kind.title}",
            f"`{kind.name}`. {kind.description} See [how it is calculated]({link}). {GENERATED}",
            "## Inputs",
            inputs_table(specs, "Input"),
        ]
        for name, spec in specs.items():
            if spec.columns:
                parts += [f"### Columns of `{name}`", inputs_table(spec.columns, "Column")]
        parts += [
            "## Figures",
            "These are the figures that the examples give. Other inputs can bring others.",
            results_table(records, "figures", "Figure"),
            results_table(records, "checks", "Check"),
        ]
        written[f"{kind.name}.md"] = "\n\n".join(filter(None, parts)) + "\n"
    kinds = sorted((KINDS[name] for name in KIND_NAMES), key=lambda kind: kind.subject)
    rows = [[k.subject, f"[`{k.name}`]({k.name}.md)", k.description] for k in kinds]
    index = table(["Subject", "Kind", "What it gives"], rows)
    return written | {"README.md": f"# Inputs and figures of each kind\n\n{index}\n"}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text)
