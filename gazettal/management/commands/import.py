from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from accounts.models import User
from determinations import editing
from determinations.core import local
from gazettal.management.base import DatabaseCommand
from workings import Refusal


class Command(DatabaseCommand):
    help = "Store a determination file, and the data that it names, as a new determination."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the determination file")
        parser.add_argument(
            "--user", help="record it as this person's work, so they cannot publish it"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username=options["user"]).first()
        if options["user"] and user is None:
            raise Refusal(f"There is no user {options['user']}.")
        version = editing.import_local(local.load(options["file"]), user)
        self.stdout.write(f"Imported {version.title} at {version.get_absolute_url()}")
