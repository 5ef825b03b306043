from billing.accounts.models.contracts import Contract, ContractTerms, OpeningBalance, SpecialRate
from billing.accounts.models.customers import Customer, CustomerInvitation, CustomerLogin, DeliveryPoint
from billing.accounts.models.imports import ImportedFile, Upload

__all__ = [
    "Contract",
    "ContractTerms",
    "Customer",
    "CustomerInvitation",
    "CustomerLogin",
    "DeliveryPoint",
    "ImportedFile",
    "OpeningBalance",
    "SpecialRate",
    "Upload",
]
