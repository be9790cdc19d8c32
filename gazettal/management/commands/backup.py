from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from gazettal.backups import back_up
from gazettal.management.base import DatabaseCommand
from workings import Refusal


class Command(DatabaseCommand):
    help = "Write the database, the stored files and the signing key to one zip. Keep it secret."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a zip that does not exist yet")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        if path.exists():
            raise Refusal(f"{path} already exists. Choose another name.")
        try:
            back_up(path)
        except OSError as error:
            raise Refusal(f"{path} cannot be written: {error.strerror}.") from None
        self.stdout.write(f"Backed up to {path} ({path.stat().st_size / 1024**2:,.1f} MB).")
