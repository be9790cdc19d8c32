"""The side constraint's limit, by either formula, and each of its terms."""

from pricing.calculations import documents, terms
from pricing.calculations.proposal.inputs import ProposalInputs
from workings import Expr, Quantity, Result, Unit, least

RATIO = Unit("", 6)
READING = (
    "Pass-throughs and unders and overs are divided by the previous revenue of all classes, "
    "so one limit serves every class. A positive X factor counts as zero."
)
READING_2022 = (
    "The limit is [(1 + ΔCPI)(1 − X)(1 + tolerance) − 1] × D + AA + Q + 1, and a positive X factor "
    "counts as zero. This formula is unconfirmed."
)
# The dollar amounts that move the limit, by their input names.
AMOUNTS = {
    "pass_through": "Pass-throughs",
    "unders_overs": "Unders and overs",
    "incentive": "Incentive payments",
    "carryover": "Carryover",
    "adjustment": "Other adjustments",
}


def state(result: Result, inputs: ProposalInputs) -> None:
    result.reading(details(inputs)["note"])
    if inputs.formula == "2022" and inputs.s.value:
        result.warn(
            "The 2022 formula has no S factor. Give that reward in dollars, as an incentive."
        )


def details(inputs: ProposalInputs) -> dict[str, str]:
    if inputs.formula == "2022":
        return {"symbol": "L", "note": READING_2022, "citation": documents.SIDE_CONSTRAINT_2022}
    return {"symbol": "L", "note": READING}


def amounts(inputs: ProposalInputs) -> Expr:
    return terms.plus(*(getattr(inputs, name) for name in AMOUNTS))


def formula(inputs: ProposalInputs, previous: Quantity) -> Expr:
    stated = (row.share for row in inputs.stated_terms)
    if inputs.formula == "2022":
        d, aa, q = _terms_of_2022(inputs, previous)
        return terms.plus((_growth(inputs) - 1) * d + aa + q + 1, *stated)
    moved = amounts(inputs) / previous if previous.value > 0 else None
    return terms.plus(_growth(inputs) * (1 + inputs.s), moved, *stated)


def _growth(inputs: ProposalInputs) -> Expr:
    assert inputs.cpi_change is not None and inputs.x is not None
    return (1 + inputs.cpi_change) * (1 - least(inputs.x, 0)) * (1 + inputs.tolerance)


def _terms_of_2022(inputs: ProposalInputs, previous: Quantity) -> tuple[Expr, Expr, Expr]:
    """Last year's adjustments are all that its TAR had beyond its AAR."""
    aar, tar = inputs.previous_aar, inputs.previous_tar
    assert aar is not None and tar is not None
    return aar / previous, (amounts(inputs) - (tar - aar)) / previous, tar / previous - 1


def _terms(inputs: ProposalInputs, previous: Quantity) -> dict[str, tuple[str, Expr | None]]:
    """Each term's label and formula by its name. None if there is nothing to divide by."""
    divides = previous.value > 0
    if inputs.formula == "2022":
        d, aa, q = _terms_of_2022(inputs, previous) if divides else (None, None, None)
        scaled = None if d is None else (_growth(inputs) - 1) * d
        return {
            "d": ("D: last year's adjusted revenue over the previous revenue", d),
            "indexation": ("CPI, X and the tolerance, times D", scaled),
            "aa": ("AA: the change in the yearly adjustments", aa),
            "q": ("Q: the change in quantities", q),
        }
    indexation = ("CPI, X, the tolerance and S", _growth(inputs) * (1 + inputs.s) - 1)
    return {"indexation": indexation} | {
        name: (label, amount / previous if divides else None)
        for name, label in AMOUNTS.items()
        if (amount := getattr(inputs, name)) is not None
    }


def show_terms(result: Result, inputs: ProposalInputs, previous: Quantity | None) -> None:
    assert previous is not None
    rows: list[list[str | Quantity | None]] = []
    cited = details(inputs).get("citation", "")
    stated = [row.share for row in inputs.stated_terms]
    listed = _terms(inputs, previous)
    added = [term for name, (_, term) in listed.items() if name != "d"]
    known = [term for term in added if term is not None]
    for name, (label, term) in listed.items():
        rows.append([label, _term(result, f"limit_term/{name}", label, term, previous, cited)])
    rows += [[row.term, row.share] for row in inputs.stated_terms]
    label, rise = (
        "Permitted rise",
        terms.plus(*known, *stated) if len(known) == len(added) else None,
    )
    rows.append([label, _term(result, "permitted_rise", label, rise, previous, cited)])
    result.table(
        "The terms of the side constraint",
        ["Term", "Share"],
        rows,
        note="Dollar amounts are shares of all classes' revenue at the previous prices.",
        varies=True,
    )


def _term(
    result: Result, name: str, label: str, term: Expr | None, previous: Quantity, cited: str
) -> Quantity | None:
    label = f"{label}, in the limit"
    if term is None:
        result.omit(f"figure/{name}", label, terms.RATE, because=[previous])
        return None
    return result.figure(name, label, term, terms.RATE, citation=cited)
