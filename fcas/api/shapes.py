"""What the FCAS routes answer with. Numbers are strings, and rates are fractions."""

from datetime import date
from typing import Any

from pydantic import BaseModel, Field

from fcas import contracts, prices, quotes, statements
from fcas.models import Contract, Declaration, Statement
from workings.record import CONFIDENTIAL
from workings.units import plain


class Paged(BaseModel):
    count: int
    next: str | None


class PriceOut(BaseModel):
    price: str = Field(description="SLUG/VERSION/KEY, which names it in a quote or a repricing.")
    title: str
    stage: str
    page: str
    parameters: dict[str, str] = Field(description="A withheld value is “Confidential”.")


class PeriodOut(PriceOut):
    id: int
    first_day: date
    last_day: date
    in_force: bool


class DeclarationSummary(BaseModel):
    id: int
    seller: str
    region: str
    first_day: date
    last_day: date
    rescinded_on: date | None
    next_period_starts: date | None


class DeclarationOut(DeclarationSummary):
    periods: list[PeriodOut]


class DeclarationList(Paged):
    results: list[DeclarationSummary]


class PricedDeclarationList(Paged):
    results: list[DeclarationOut]


class UnappliedPriceList(Paged):
    results: list[PriceOut]


class PriceHistory(BaseModel):
    declarations: PricedDeclarationList
    other_prices: UnappliedPriceList = Field(description="Published, but in no pricing period.")


class QuoteOut(BaseModel):
    price: PriceOut
    in_force: bool
    system_requirement_mw: str
    contract_fixed: str
    contract_variable: str
    contract_total: str


class Revision(BaseModel):
    intervals: Any = Field(None, description="The liabilities, as for a new statement.")
    dispatch_prices: Any = None
    unit_dispatch: Any = None
    self_units: list[str] | None = None


class StatementOut(BaseModel):
    id: int
    first_day: date
    last_day: date
    withdrawn: bool
    revision: int
    replaces: int | None = Field(description="The statement that this one corrects.")
    replaced_by: int | None = Field(description="The statement that corrects this one.")
    contract: int
    difference: str | None = Field(description="How much more the buyer pays than under that one.")
    agrees: bool = Field(description="False if its terms now differ from the contract's.")
    payable: str | None = Field(
        description="By the buyer, rounded to the cent. Null unless calculated."
    )
    url: str = Field(description="The version that holds its figures.")
    page: str


class StatementList(Paged):
    results: list[StatementOut]


class ContractSummary(BaseModel):
    id: int
    declaration: int
    terms: dict[str, Any] = Field(description="As they are sent to make or change the contract.")
    ends: date = Field(description="Its last day, or the day of rescission if that is earlier.")


class ContractOut(ContractSummary):
    statements: StatementList


class ContractList(Paged):
    results: list[ContractSummary]


def price_out(price: prices.Price) -> PriceOut:
    values = {name: price.value(name) for name in prices.PARAMETERS}
    return PriceOut(
        price=price.reference,
        title=price.source,
        stage=price.edition.stage,
        page=price.version.url("component", price.key),
        parameters={n: CONFIDENTIAL if v is None else plain(v) for n, v in values.items()},
    )


def declaration_out(declaration: Declaration) -> DeclarationOut:
    periods = [
        PeriodOut(
            id=period.pk,
            first_day=period.first_day,
            last_day=period.last_day,
            in_force=prices.in_force(prices.price_of(period)),
            **dict(price_out(prices.price_of(period))),
        )
        for period in declaration.periods.all()
    ]
    return DeclarationOut(periods=periods, **dict(declaration_summary(declaration)))


def declaration_summary(declaration: Declaration) -> DeclarationSummary:
    stored = ("id", "seller", "region", "first_day", "last_day", "rescinded_on")
    unpriced = declaration.next_period()
    return DeclarationSummary(
        next_period_starts=unpriced[0] if unpriced else None,
        **{name: getattr(declaration, name) for name in stored},
    )


def quote_out(quote: quotes.Quote) -> QuoteOut:
    return QuoteOut(
        price=price_out(quote.price),
        in_force=prices.in_force(quote.price),
        system_requirement_mw=plain(quote.system_requirement_mw),
        contract_fixed=plain(quote.fixed),
        contract_variable=plain(quote.variable),
        contract_total=plain(quote.total),
    )


def statement_out(statement: Statement) -> StatementOut:
    standing = statements.Standing(statement)
    stored = ("id", "first_day", "last_day", "withdrawn", "revision")
    return StatementOut(
        agrees=standing.agrees,
        replaces=statement.replaces_id,
        replaced_by=statement.replaced_by.pk if hasattr(statement, "replaced_by") else None,
        contract=statement.contract_id,
        difference=None if standing.difference is None else plain(standing.difference),
        payable=standing.payable.value if standing.payable else None,
        url=standing.version.url("api-version"),
        page=standing.url,
        **{name: getattr(statement, name) for name in stored},
    )


def contract_summary(contract: Contract) -> ContractSummary:
    return ContractSummary(
        id=contract.pk,
        declaration=contract.declaration_id,
        terms=contracts.terms_of(contract),
        ends=contract.ends,
    )
