from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from fcas.calculations.outputs import PROVISION, STATIONS
from fcas.calculations.rules import NOISE, adds_to_one, known_station, shown
from fcas.calculations.units import FINE_MW, MW_PER_MW, SHARE
from workings import Problem, Quantity, total
from workings.units import HOURS, MW, PER_MWH


class Station(Row):
    station: str = fields.text("Station", "A station that provides 6 second raise.")
    foregone_per_mw: Quantity = fields.number(
        "Foregone power per MW", MW_PER_MW, "Generation lost for each MW provided.", ge=0
    )
    fixed_foregone_mw: Quantity = fields.number(
        "Fixed foregone power", FINE_MW, "The station's part of the supply curve's intercept."
    )
    environmental_share: Quantity = fields.number(
        "Environmental share", SHARE, "The part of the loss that minimum flows cause anyway.",
        default="0", ge=0, le=1,
    )  # fmt: skip


class Provision(Row):
    regime: str = fields.text("Regime", "A way of meeting the requirement.")
    time_share: Quantity = fields.number(
        "Time share", SHARE, "How much of the time it applies, the same in each of its rows.",
        ge=0, le=1,
    )  # fmt: skip
    station: str = fields.text("Station", "One of the stations.")
    mw: Quantity = fields.number("Provision", MW, "The station's 6 second raise.", ge=0)


class PriceInputs(Inputs):
    energy_price: Quantity = fields.number(
        "Energy price", PER_MWH, "A one-year peak swap that starts next quarter.", ge=0, symbol="E"
    )
    certificate_price: Quantity = fields.number(
        "Certificate price", PER_MWH, "The latest traded price of a renewable energy certificate.",
        ge=0, symbol="C",
    )  # fmt: skip
    certificate_probability: Quantity = fields.number(
        "Certificate probability", SHARE, "The chance that the generation would earn certificates.",
        ge=0, le=1, symbol="p",
    )  # fmt: skip
    requirement_mw: Quantity = fields.number(
        "Requirement", MW, "The 6 second raise that each regime provides.", gt=0, symbol="R"
    )
    local_requirement_share: Quantity = fields.number(
        "Local requirement share", SHARE, "How much of the time there is a local requirement.",
        ge=0, le=1, symbol="L",
    )  # fmt: skip
    hours: Quantity = fields.number(
        "Hours in a year", HOURS, "Turns hourly costs into annual ones.",
        default="8760", gt=0, le=8784, symbol="H",
    )  # fmt: skip
    stations: list[Station] = fields.table(
        Station,
        "Stations",
        "Standing data, typed or from a supply curve.",
        key=["station"],
        takes=STATIONS,
    )
    provision: list[Provision] = fields.table(
        Provision,
        "Provision",
        "A row for each station in each regime. A regime's rows add up to the requirement.",
        key=["regime", "station"],
        takes=PROVISION,
    )
    system_requirement_mw: Quantity | None = fields.number(
        "System requirement", MW,
        "The region's expected requirement when a buyer's liability is near its cap. The public "
        "quote page uses it to share out the fixed cost.",
        default=None, gt=0, symbol="Y",
    )  # fmt: skip
    cap_mw: Quantity | None = fields.number(
        "Cap", MW, "For a quote: the most 6 second raise that the buyer hedges.",
        default=None, ge=0, symbol="X",
    )  # fmt: skip
    average_liability_mw: Quantity | None = fields.number(
        "Average liability", MW, "For a quote: the buyer's 6 second liability over all hours.",
        default=None, ge=0, symbol="Q",
    )  # fmt: skip
    sensitivity: Quantity = fields.number(
        "Sensitivity", SHARE, "Each parameter is moved up and down by this share of itself.",
        default="0.1", gt=0, le=1,
    )  # fmt: skip

    def regimes(self) -> dict[str, list[Provision]]:
        regimes: dict[str, list[Provision]] = {}
        for row in self.provision:
            regimes.setdefault(row.regime, []).append(row)
        return regimes

    def rules(self) -> Iterator[Problem]:
        if self.cap_mw is not None and self.system_requirement_mw is None:
            yield Problem("system_requirement_mw", "This is needed to quote for a cap.")
        names, regimes = [row.station for row in self.stations], self.regimes()
        for index, row in enumerate(self.provision):
            # A supply curve lists even the stations that its requirement never reaches.
            if not row.mw.link or row.mw.value:
                yield from known_station(row.station, names, f"provision/{index}/station")
        for index, row in enumerate(self.provision):
            yield from self._regime_problems(f"provision/{index}", row, regimes[row.regime])
        shares = {name: rows[0].time_share for name, rows in regimes.items()}
        listed = ", ".join(f"{name}: {share}" for name, share in shares.items())
        path = f"provision/{len(self.provision) - 1}/time_share"
        yield from adds_to_one(shares.values(), path, f"the regimes ({listed})")

    def _regime_problems(
        self, path: str, row: Provision, rows: list[Provision]
    ) -> Iterator[Problem]:
        if row.time_share.value != rows[0].time_share.value:
            message = f"{row.regime} has a time share of {rows[0].time_share} in its first row."
            yield Problem(f"{path}/time_share", message)
        if row is rows[-1]:
            provided = total(each.mw for each in rows).value
            if abs(provided - self.requirement_mw.value) > NOISE:
                yield Problem(
                    f"{path}/mw",
                    f"In {row.regime} the stations provide {shown(provided, MW)}, and the "
                    f"requirement is {self.requirement_mw}.",
                )
