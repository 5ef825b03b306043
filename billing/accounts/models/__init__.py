"""Customers, delivery points, contracts and the files that they are imported from."""

from billing.accounts.models.circumstances import Circumstance
from billing.accounts.models.contracts import Contract, ContractTerms, OpeningBalance, SpecialRate
from billing.accounts.models.customers import Customer, CustomerInvitation, CustomerLogin, DeliveryPoint, JointBilling
from billing.accounts.models.imports import ImportedFile, Upload
from billing.accounts.models.reported_changes import ReportedChange

__all__ = [
    "Circumstance",
    "Contract",
    "ContractTerms",
    "Customer",
    "CustomerInvitation",
    "CustomerLogin",
    "DeliveryPoint",
    "ImportedFile",
    "JointBilling",
    "OpeningBalance",
    "ReportedChange",
    "SpecialRate",
    "Upload",
]
