"""Whether linked figures have the region, year and dollars of the result that uses them."""

from determinations.core.inputs.linked_numbers import CONVERSION
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import InputPath, input_name
from marketdata.calendar import REGIONS
from marketdata.years import Year
from workings import Refusal, Result
from workings.record import Node, Record
from workings.scope import NATIONAL, NOMINAL, Scope


def check_links(result: Result, inputs: Inputs) -> None:
    """Another region is refused. Another year, or other dollars, is a doubt.

    A result that states no dollars, region or year of its own takes those of its links.
    """
    record, model = result.record, type(inputs)
    strict = CONVERSION not in inputs.surroundings.uncorrected
    linked = {
        name.removeprefix("input/"): node
        for name, node in record.nodes.items()
        if node.kind == "input" and node.link
    }
    regions = {node.scope.region for node in linked.values()} - {"", NATIONAL}
    dollars = {node.scope.dollars for node in linked.values()} - {""}
    dated = {
        path: node
        for path, node in linked.items()
        if node.scope.year and getattr(spec_at(model, path), "this_year", False)
    }
    result.applies_to(
        dollars=record.scope.dollars or (dollars.pop() if len(dollars) == 1 else ""),
        year=record.scope.year or next((node.scope.year for node in dated.values()), ""),
        region=record.scope.region or (regions.pop() if len(regions) == 1 else ""),
    )
    own, row_regions = record.scope, dict[str, str]()
    for path, node in linked.items():
        if strict and (region := node.scope.region) not in ("", NATIONAL):
            # A result that spans regions still has just one in each row.
            wanted = own.region or row_regions.setdefault(InputPath.parse(path).whole_row, region)
            if region != wanted:
                theirs, ours = (REGIONS.get(r, r) for r in (region, wanted))
                raise Refusal(f"The linked figure is for {theirs}, and this is for {ours}.", path)
        if path in dated and node.scope.year != own.year:
            _doubt(record, "year", path, node, f"for {node.scope.year}, and this is for {own.year}")
        if record.input_node(path) not in result.rebased and _other_dollars(node.scope, own):
            what = (
                f"in {node.scope.dollars} dollars, and is taken as {own.dollars} with no indexing"
            )
            _doubt(record, "dollars", path, node, what)


def _other_dollars(theirs: Scope, own: Scope) -> bool:
    if not (theirs.dollars and own.dollars) or theirs.dollars == own.dollars:
        return False
    # A year's nominal dollars are that year's real dollars.
    years = [s.year if s.dollars == NOMINAL else s.base_year for s in (theirs, own)]
    return not all(years) or Year(years[0]).start != Year(years[1]).start


def _doubt(record: Record, subject: str, path: str, node: Node, what: str) -> None:
    """One doubt stands for all the rows of a table."""
    text = f"{node.label.removesuffix(', as linked')} is linked to a figure {what}."
    record.doubts.setdefault(f"{subject}/{input_name(path)}", text)
