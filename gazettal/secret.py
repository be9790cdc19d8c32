import secrets
from pathlib import Path

from determinations.storage.secret_file import read_or_make


def installation_secret(home: Path) -> str:
    """The secret key kept in the data folder, made on first use."""
    try:
        return read_or_make(home / "secret-key", lambda: secrets.token_urlsafe(50))
    except OSError as error:
        raise SystemExit(
            f"{home} cannot be the data folder ({error.strerror}). Set GAZETTAL_HOME."
        ) from None
