"""Whether a published record is what a calculation gives, and whether it agrees with itself."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.links import linked_keys
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import covered, input_name, value_at
from marketdata.spelling import parse_decimal
from workings.record import CONFIDENTIAL, Node, Record, Table, used_nodes
from workings.reevaluation import value_of

# Only a number that came out of floating point has any tolerance. Another build of a library can
# move its last digits. Every formula must then hold exactly, on the numbers as published.
FLOAT_TOLERANCE = 1e-9
# What a record has held only since the first revision of each method.
LATER_FIELDS = {
    "scope",
    "last_year",
    "doubts",
    "supplied",
    "tied",
    "omitted",
    "omitted_headlines",
    "omitted_sentences",
}
LATER_NODE_FIELDS = {"scope", "citation", "approximate"}
PARTS = {
    "figures": "list of figures",
    "checks": "list of checks",
    "summary": "sentences",
    "offers": "tables for other components",
    "blocks": "rows of simulations",
    "scope": "year, region or dollars",
}


def inconsistencies(edition: Edition, component: ComponentEdition) -> Iterator[str]:
    """What can be checked with no calculation, and so even where inputs are confidential."""
    record = component.record or Record()
    for name, node in record.nodes.items():
        if not node.withheld and (fault := _node_fault(edition, component, name, node)):
            yield f"{node.label} {fault}."
    for group, prefix in ((record.figures, "figure/"), (record.checks, "check/")):
        named = {n.removeprefix(prefix): n for n in record.nodes if n.startswith(prefix)}
        for name in sorted(n for n in {*group, *named} if group.get(n) != named.get(n)):
            yield f"{name} is not listed as the workings have it."
    if component.restricted and not withholds_something(edition, component):
        yield "It is called confidential, but none of its inputs is withheld."


def _node_fault(edition: Edition, component: ComponentEdition, name: str, node: Node) -> str:
    assert component.record
    nodes, path = component.record.nodes, name.removeprefix("input/")
    if node.kind == "released" or (node.kind == "check" and node.formula is None):
        released = component.restricted and name.partition("/")[2] in component.released
        return "" if released else "has no workings, and is not released"
    if node.kind in ("step", "check"):
        if node.formula is None or any(nodes[term].withheld for term in used_nodes(node.formula)):
            return "does not follow from what is published"
        holds = value_of(node.formula, nodes) == value_of(name, nodes)
        return "" if holds else "is not what its own formula gives"
    if node.kind == "found" and component.restricted:
        public = node.rests_on is not None and not any(nodes[n].withheld for n in node.rests_on)
        return "" if public else "does not follow from what is published"
    if node.link:
        origin = edition.component(node.link[0])
        theirs = origin.record.nodes.get(node.link[1]) if origin and origin.record else None
        return "" if theirs and theirs.value == node.value else "is not the figure that it links to"
    if node.kind == "input" and isinstance(given := value_at(component.inputs, path), str | int):
        same = given != CONFIDENTIAL and parse_decimal(str(given)) == Decimal(node.value or 0)
        return "" if same else f"is {node.value} in the workings, and {given} in the inputs"
    return ""


def withholds_something(edition: Edition, component: ComponentEdition) -> bool:
    """Whether a public edition really lacks something that recalculating this would need."""
    record, model = component.record or Record(), kind_named(component.kind).inputs
    marks = {path for path in component.confidential if spec_at(model, path)}
    upstream = (edition.component(key) for key in linked_keys(component.inputs))
    hidden = (
        covered(name.removeprefix("input/"), marks) and node.withheld
        for name, node in record.nodes.items()
    )
    # A link is masked, with no mark of its own, where even the name of its figure is a secret.
    sealed_off = any(other.restricted for other in edition.components if other is not component)
    masked = (
        entry.cell == CONFIDENTIAL or _masks_a_cell(component.inputs.get(entry.name))
        for entry in record.inputs
        if entry.name in map(input_name, marks) or (sealed_off and spec_at(model, entry.name))
    )
    return edition.public and (
        any(masked) or any(hidden) or any(other and other.restricted for other in upstream)
    )


def _masks_a_cell(value: Any) -> bool:
    rows = value if isinstance(value, list) else [{"": value}]
    return any(CONFIDENTIAL in row.values() for row in rows if isinstance(row, dict))


def moved_outputs(published: Record, other: Record, verb: str) -> Iterator[str]:
    """Each figure or check whose value differs at all."""
    for group, values in published.outputs().items():
        theirs = other.outputs()[group]
        for name in values | theirs:
            was, now = values.get(name, "nothing"), theirs.get(name, "nothing")
            if was != now and not ("nothing" not in (was, now) and Decimal(was) == Decimal(now)):
                yield f"{name} was published as {was}, but {verb} {now}."


def differences(published: Record, fresh: Record, *, public: bool) -> list[str]:
    """Everything in which two records differ, starting with any figures."""
    if published.revision == 1:
        fresh = _as_first_revision(fresh)
    found = [
        f"The workings differ at {(fresh.nodes.get(name) or published.nodes[name]).label}: {fault}."
        for name in fresh.nodes | published.nodes
        if (fault := _node_difference(published.nodes.get(name), fresh.nodes.get(name)))
    ]
    was, now = _comparable(published), _comparable(fresh)
    found += [
        f"The {PARTS.get(part, part.replace('_', ' '))} published are not as recalculated."
        for part in now
        if not (
            _alike(was[part], now[part]) or (public and part == "suggestions" and not was[part])
        )
    ]
    # With the same formulas, figures can differ only by the tolerance on what they rest on.
    rounding = any(
        node.approximate and (node.value, node.values) != (old.value, old.values)
        for name, node in fresh.nodes.items()
        if (old := published.nodes.get(name))
    )
    moved = list(moved_outputs(published, fresh, "recalculates as"))
    return found if rounding and not found else moved + found


def _node_difference(was: Node | None, now: Node | None) -> str:
    if was is None or now is None:
        return "it is missing" if was is None else "no calculation gives it"
    for name in Node.model_fields.keys() - {"value", "values", "approximate"}:
        if getattr(was, name) != getattr(now, name):
            return f"its {name.replace('_', ' ')} is not as recalculated"
    ours, theirs = ([Decimal(v) for v in n.values or [n.value or "NaN"]] for n in (was, now))
    if now.formula is not None or ours == theirs:
        return ""
    close = now.approximate and _alike([*map(float, ours)], [*map(float, theirs)])
    return "" if close else f"{was.show()} is not as recalculated"


def _as_first_revision(record: Record) -> Record:
    blank, blank_node = Record(), Node.model_fields
    cleared = {name: blank_node[name].default for name in LATER_NODE_FIELDS - {"approximate"}}
    nodes = {
        name: node.model_copy(update=cleared | ({"rests_on": None} if node.formula else {}))
        for name, node in record.nodes.items()
    }
    tables = [table.model_copy(update={"varies": False}) for table in record.tables]
    later = {name: getattr(blank, name) for name in LATER_FIELDS}
    return record.model_copy(update=later | {"nodes": nodes, "tables": tables})


def _comparable(record: Record) -> dict[str, Any]:
    """All but the nodes. Neither an empty row or column, nor where a remark stands, counts."""
    parts = record.model_dump(
        exclude={"nodes", "revision", "readings", "notes", "warnings", "tables"}
    )
    remarks = sorted([*record.readings, *record.notes, *record.warnings])
    return parts | {"notes": remarks, "tables": [*map(_filled, record.tables)]}


def _filled(table: Table) -> list[Any]:
    rows = [row for row in table.rows if any(row[1:]) or not row[1:]]
    columns = [column for column in zip(table.headings, *rows, strict=True) if any(column[1:])]
    return [table.title, table.note, columns]


def _alike(was: Any, now: Any) -> bool:
    if was == now:
        return True
    if isinstance(was, float) and isinstance(now, float):
        return math.isclose(was, now, rel_tol=FLOAT_TOLERANCE, abs_tol=FLOAT_TOLERANCE)
    if isinstance(was, dict) and isinstance(now, dict):
        return was.keys() == now.keys() and all(_alike(was[name], now[name]) for name in was)
    if isinstance(was, list) and isinstance(now, list):
        return len(was) == len(now) and all(map(_alike, was, now))
    return False
