"""The kinds of this app. `catalogue.py` names each one."""

from determinations.core.calculating.kinds import Download, Kind
from determinations.core.calculating.prices import headlines
from determinations.core.inputs.outputs import Output
from fcas.calculations import rolling, shares
from fcas.calculations.corrections import PROXY_REGION, SEASON_UNITS
from fcas.calculations.outputs import PROVISION, STATIONS
from fcas.calculations.price import price
from fcas.calculations.price.inputs import PriceInputs
from fcas.calculations.settlement import settlement
from fcas.calculations.settlement.detail import interval_csv
from fcas.calculations.settlement.inputs import SettlementInputs, roll_forward
from fcas.calculations.supply import curve
from fcas.calculations.supply.inputs import SupplyInputs

IES = (
    "Intelligent Energy Systems, Raise Contingency FCAS – Contract Design and Pricing, "
    "15 October 2010"
)
SUBJECT = "Frequency control services"

FCAS_DISPATCH_SHARES = Kind(
    name="fcas-dispatch-shares",
    title="Twelve-month dispatch shares",
    description="How often there was a local FCAS requirement, and how often a station met it.",
    subject=SUBJECT,
    inputs=shares.SharesInputs,
    essentials=["station", "station_units", "unit_dispatch", "basis"],
    calculate=shares.calculate,
    roll_forward=shares.roll_forward,
    citations={
        "local_requirement_share": f"{IES}, section 4",
        "station_share": f"{IES}, section 3.3.7",
    },
)

FCAS_SUPPLY_CURVE = Kind(
    name="fcas-supply-curve",
    title="FCAS supply curve",
    description="The generation that stations forego to provide 6 second raise.",
    subject=SUBJECT,
    inputs=SupplyInputs,
    calculate=curve.calculate,
    roll_forward=rolling.supply_curve,
    corrections=[SEASON_UNITS],
    outputs={"stations": Output(STATIONS), "provision": Output(PROVISION)},
    citations={
        "foregone_mw": f"{IES}, section 3.3.2",
        "slope": f"{IES}, section 3.3.2",
        "intercept": f"{IES}, section 3.3.2",
        "required_mw": f"{IES}, section 3.3.8",
        "environmental_share": f"{IES}, section 3.3.8",
    },
)

SAFETY_NET_PRICE = Kind(
    name="safety-net-price",
    title="Safety-net price",
    description="The regulated price of a hedge on the three raise contingency services.",
    subject=SUBJECT,
    inputs=PriceInputs,
    calculate=price.calculate,
    roll_forward=rolling.price,
    corrections=[PROXY_REGION],
    prices=[headlines],
    citations={
        "variable_price": f"{IES}, section 3.3.9",
        "fixed_annual": f"{IES}, section 3.3.10",
        "contract_total": f"{IES}, section 3.3.11",
    },
)

SAFETY_NET_SETTLEMENT = Kind(
    name="safety-net-settlement",
    title="Safety-net settlement",
    description="What a buyer pays or receives under its contract, interval by interval.",
    subject=SUBJECT,
    inputs=SettlementInputs,
    essentials=["variable_price", "contract_fixed", "dispatch_prices", "first_day", "last_day"],
    calculate=settlement.calculate,
    roll_forward=roll_forward,
    downloads={"intervals": Download("Every interval", interval_csv)},
    confidential=["intervals"],
    citations={
        "fixed": f"{IES}, section 4",
        "variable": f"{IES}, section 4",
        "floating": f"{IES}, section 4",
        "net": f"{IES}, section 4",
    },
)
