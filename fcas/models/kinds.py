from determinations.core.kinds import Download, Kind
from determinations.models import Component
from fcas.calculations import shares
from fcas.calculations.price import price
from fcas.calculations.price.inputs import PriceInputs
from fcas.calculations.settlement import settlement
from fcas.calculations.settlement.detail import interval_csv
from fcas.calculations.settlement.inputs import SettlementInputs, roll_forward
from fcas.calculations.supply import curve
from fcas.calculations.supply.inputs import SupplyInputs

SUBJECT = "Frequency control services"


class DispatchShares(Component):
    declares = Kind(
        name="fcas-dispatch-shares",
        title="Twelve-month dispatch shares",
        description="How often there was a local FCAS requirement, and how often a station met it.",
        subject=SUBJECT,
        inputs=shares.SharesInputs,
        calculate=shares.calculate,
        roll_forward=shares.roll_forward,
    )

    class Meta:
        proxy = True


class SupplyCurve(Component):
    declares = Kind(
        name="fcas-supply-curve",
        title="FCAS supply curve",
        description="The generation that stations forego to provide 6 second raise.",
        subject=SUBJECT,
        inputs=SupplyInputs,
        calculate=curve.calculate,
    )

    class Meta:
        proxy = True


class SafetyNetPrice(Component):
    declares = Kind(
        name="safety-net-price",
        title="Safety-net price",
        description="The regulated price of a hedge on the three raise contingency services.",
        subject=SUBJECT,
        inputs=PriceInputs,
        calculate=price.calculate,
    )

    class Meta:
        proxy = True


class SafetyNetSettlement(Component):
    declares = Kind(
        name="safety-net-settlement",
        title="Safety-net settlement",
        description="What a buyer pays or receives under its contract, interval by interval.",
        subject=SUBJECT,
        inputs=SettlementInputs,
        calculate=settlement.calculate,
        roll_forward=roll_forward,
        downloads={"intervals": Download("Every interval", interval_csv)},
        confidential=["intervals"],
    )

    class Meta:
        proxy = True
