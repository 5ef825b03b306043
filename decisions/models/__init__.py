from decisions.models.people import Invitation, Membership, Role, StaffInvitation, User
from decisions.models.utilities import Decision, Utility

__all__ = ["Decision", "Invitation", "Membership", "Role", "StaffInvitation", "User", "Utility"]
