import shutil

import pytest
from django.utils import timezone, translation
from hypothesis import settings as hypothesis_settings

from tariffs import files
from tests.installation import Installation

hypothesis_settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Every test finds the bundled tariffs loaded."""
    with django_db_blocker.unblock():
        files.load_library(timezone.now())


@pytest.fixture(autouse=True)
def english_and_private_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.LANGUAGE_CODE = "en"
    with translation.override("en"):
        yield


@pytest.fixture(scope="session")
def prepared_home(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("prepared") / "home")
    installation.run("migrate")
    installation.run("load_tariffs")
    return installation.home


@pytest.fixture
def installation(prepared_home, tmp_path):
    """Embedded servers on a path with a space, with the bundled tariffs loaded."""
    return Installation(shutil.copytree(prepared_home, tmp_path / "mój dom"))
