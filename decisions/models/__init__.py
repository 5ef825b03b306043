"""Utilities, their staff, approval decisions and the audit trail."""

from decisions.models.audit import Entry, Event, Inspection, Layout, Link
from decisions.models.decisions import Decision, EfficiencyFactor
from decisions.models.people import (
    Invitation,
    LoginState,
    Membership,
    NationalKeeper,
    Role,
    StaffInvitation,
    Tally,
    User,
)
from decisions.models.utilities import Utility

__all__ = [
    "Decision",
    "EfficiencyFactor",
    "Entry",
    "Event",
    "Inspection",
    "Invitation",
    "Layout",
    "Link",
    "LoginState",
    "Membership",
    "NationalKeeper",
    "Role",
    "StaffInvitation",
    "Tally",
    "User",
    "Utility",
]
