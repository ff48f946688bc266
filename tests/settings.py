"""The product's settings in a scratch data folder. LABCALC_TEST_DATABASE_URL runs the tests on PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_folder = os.environ["LABCALC_DATA"] = tempfile.mkdtemp(prefix="labcalc-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
# Whatever points at a real lab must not reach the tests.
for _name in ("DATABASE_URL", "REDIS_URL", "LABCALC_URL", "LABCALC_SEAL_KEY"):
    os.environ.pop(_name, None)
if os.environ.get("LABCALC_TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = os.environ["LABCALC_TEST_DATABASE_URL"]

from labcalc.settings import *  # noqa: E402, F403
from labcalc.settings import DATA_FOLDER, DATABASES  # noqa: E402

_database = DATABASES["default"]
# A file, not memory, so that threads meet SQLite's real locking.
_database["TEST"] = {
    "NAME": f"labcalc_test_{os.getpid()}" if os.environ.pop("DATABASE_URL", None) else DATA_FOLDER / "test.sqlite3"
}
if "init_command" in _database["OPTIONS"]:
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"  # this file need not survive a power cut
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
