from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from determinations.core.program import VERSION
from determinations.exports.verification import verify
from gazettal.management.base import PlainCommand


class Command(PlainCommand):
    help = (
        "Recalculate a bundle with no server, and name any figure or file that differs. "
        "Exits with 1 if any does, and with 2 if it is not a bundle."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("bundle", type=Path, metavar="BUNDLE", help="the downloaded zip")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            verdict = verify(options["bundle"], self.progress)
        finally:
            self.progress(1, "")
        manifest = verdict.manifest
        self.stdout.write(manifest.title)
        if manifest.program != VERSION:
            self.stdout.write(
                f"It was calculated with Gazettal {manifest.program}, and this is {VERSION}."
            )
        for key, reason in verdict.skipped.items():
            self.stdout.write(f"{key} cannot be recalculated. {reason}")
        if verdict.differences:
            raise CommandError(
                "\n".join(["The bundle does not verify:", *verdict.differences]), returncode=1
            )
        self.stdout.write(
            f"All {len(manifest.sha256)} files match their hashes, and "
            f"{verdict.compared:,} figures and checks recalculate as published."
        )
