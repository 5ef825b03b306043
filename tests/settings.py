"""The product's settings in a throwaway home. DATABASE_URL and REDIS_URL, if set, name the servers to test on."""

import atexit
import os
import shutil
import tempfile

_home = os.environ["TARYFA_HOME"] = tempfile.mkdtemp(prefix="taryfa-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
for _name in ("EMAIL_URL", "TARYFA_URL", "PORT", *(name for name in os.environ if name.startswith("TARYFA_S3_"))):
    os.environ.pop(_name, None)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
