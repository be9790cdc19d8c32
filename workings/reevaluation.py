"""Evaluate stored formulas again with other values at their leaves, as a spreadsheet would."""

from collections.abc import Mapping
from decimal import Decimal, DecimalException

from workings.operations import Value, branch, evaluate
from workings.record import Formula, Node, Record, used_nodes
from workings.refusal import Refusal
from workings.units import can_be_held, plain


def value_of(formula: Formula, nodes: Mapping[str, Node]) -> Value:
    if isinstance(formula, str):
        node = nodes[formula]
        return Decimal(node.value) if node.value else tuple(map(Decimal, node.values or ()))
    if formula[0] == "constant":
        return Decimal(formula[1])
    taken = branch(value_of(formula[1], nodes)) if formula[0] == "when" else None
    # The other branch may have no value. But if it has columns, it may set the length.
    if taken and not any(nodes[name].values for name in used_nodes(formula[4 - taken])):
        return value_of(formula[1 + taken], nodes)
    return evaluate(formula[0], [value_of(argument, nodes) for argument in formula[1:]])


def reevaluate(record: Record, values: Mapping[str, str]) -> Record:
    """The record with these leaves changed. Nodes that have no formula keep their values."""
    nodes = dict(record.nodes)
    moved = {name for name, value in values.items() if Decimal(value) != value_of(name, nodes)}
    for name in moved:
        nodes[name] = nodes[name].model_copy(update={"value": values[name]})
    for name, node in nodes.items():
        basis = moved if node.rests_on is None else node.rests_on
        if node.kind == "found" and not node.withheld and moved.intersection(basis):
            raise Refusal(
                f"{node.label} would have to be solved again, which cannot be done from the "
                f"published workings alone."
            )
        if node.formula is not None and moved.intersection(node.rests_on or ()):
            raise Refusal(
                f"{node.label} would need another formula, which the published workings do not "
                f"have."
            )
        if moved.intersection(used_nodes(node.formula)):
            try:
                value = value_of(node.formula, nodes)
            except DecimalException:
                raise Refusal(f"{node.label} has no value with these inputs.") from None
            if isinstance(value, Decimal) and not can_be_held(value):
                raise Refusal(f"{node.label} is too large or too small with these inputs.")
            update = (
                {"values": list(map(plain, value))}
                if isinstance(value, tuple)
                else {"value": plain(value)}
            )
            nodes[name] = node.model_copy(update=update)
            moved.add(name)
    # Sentences and charts were chosen for the old values.
    return record.model_copy(update={"nodes": nodes, "summary": [], "charts": []})
