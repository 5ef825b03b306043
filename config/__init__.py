import gc

from config.celery import app as celery_app

__all__ = ["celery_app"]

# A start, a batch or a PDF makes many objects that live until it ends. Searching them often takes a sixth of the time.
gc.set_threshold(100_000, 5, 5)
