import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def installation_secret(home: Path) -> str:
    """The secret key kept in the data folder, made on first use."""
    path = home / "secret-key"
    if not path.exists():
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise SystemExit(
                f"{home} cannot be the data folder ({error.strerror}). Set GAZETTAL_HOME."
            ) from None
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # Linking fails if another process got there first, so all end up with one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
