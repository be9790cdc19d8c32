from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from gazettal.backups import restore
from gazettal.management.base import PlainCommand, database_to_ourselves


class Command(PlainCommand):
    help = "Restore a backup into an empty installation, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, metavar="FILE", help="a zip made by `gazettal backup`"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with database_to_ourselves():
            restore(options["file"])
        self.stdout.write(f"Restored {options['file']}.")
