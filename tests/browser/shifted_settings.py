"""The product's settings, with the clock moved on by CLOCK_SHIFT_DAYS in every process."""

import os
from datetime import timedelta

from django.utils import timezone

from config.settings import *  # noqa: F403

_true_now = timezone.now
_shift = timedelta(days=int(os.environ["CLOCK_SHIFT_DAYS"]))
timezone.now = lambda: _true_now() + _shift
