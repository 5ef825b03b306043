from datetime import date

from django.utils import timezone

from decisions.core import warsaw


def today() -> date:
    """For views and commands. Services are told the date."""
    return warsaw.date_of(timezone.now())
