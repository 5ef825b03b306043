"""The Django project: settings, addresses, commands and the running of an installation."""

import gc

from config.celery import app as celery_app

__all__ = ["celery_app"]

# Start-up, a batch or a PDF makes many objects that live until it ends. At its usual thresholds, the garbage
# collector searches them so often that it takes a sixth of the time.
gc.set_threshold(100_000, 5, 5)
