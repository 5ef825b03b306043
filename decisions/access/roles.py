"""Staff see only their own utilities."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest

from decisions.history.records import Owned
from decisions.models import Role, User

Record = TypeVar("Record", bound=Owned)


def staff_user(request: HttpRequest) -> User:
    if not (isinstance(request.user, User) and request.user.is_staff):
        raise PermissionDenied
    return request.user


def holds(request: HttpRequest, role: Role | None, utility_id: int | None = None) -> bool:
    return isinstance(request.user, User) and request.user.holds(role, utility_id)


def visible(records: QuerySet[Record], user: User, role: Role | None = None) -> QuerySet[Record]:
    """Keep only the records of the utilities in which the user holds that role, or without one any role."""
    path = records.model.utility_path
    if user.is_superuser or path is None:
        return records
    return records.filter(**{f"{path}__in": user.utility_ids(role)})
