import atexit
import os
import shutil
import tempfile

os.environ["GAZETTAL_HOME"] = tempfile.mkdtemp(prefix="gazettal-test-")
# No test may reach the real site.
os.environ["GAZETTAL_AEMO_URL"] = ""
# Tests empty the caches, which in Redis would empty its whole database.
os.environ["REDIS_URL"] = ""
atexit.register(shutil.rmtree, os.environ["GAZETTAL_HOME"], ignore_errors=True)

from gazettal.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests of real workers start their own processes, with the real settings.
CELERY_TASK_ALWAYS_EAGER = True
# Tests of the downloads turn this on. Every other publication would take seconds more.
BUILD_AHEAD = False
WHITENOISE_AUTOREFRESH = True
