"""The real settings, but for the hash of passwords, which is slow by design."""

from gazettal.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
