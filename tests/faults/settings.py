"""The product's settings, for an installation whose faults a test sets off."""

from config.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.sabotage.Sabotage"]  # noqa: F405
PDF_SECONDS = 8
