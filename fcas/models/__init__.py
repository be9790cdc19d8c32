from fcas.models.contracts import Cap, Contract, Declaration, Event, PricingPeriod, Statement
from fcas.models.kinds import DispatchShares, SafetyNetPrice, SafetyNetSettlement, SupplyCurve

__all__ = [
    "Cap",
    "Contract",
    "Declaration",
    "DispatchShares",
    "Event",
    "PricingPeriod",
    "SafetyNetPrice",
    "SafetyNetSettlement",
    "Statement",
    "SupplyCurve",
]
