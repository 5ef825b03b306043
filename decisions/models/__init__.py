from decisions.models.people import Invitation, Membership, NationalKeeper, Role, StaffInvitation, User
from decisions.models.utilities import Decision, Utility

__all__ = ["Decision", "Invitation", "Membership", "NationalKeeper", "Role", "StaffInvitation", "User", "Utility"]
