import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from determinations.core import local
from determinations.exports.workbook import workbook
from gazettal.management.base import PlainCommand
from workings import Refusal
from workings.record import Record


class Command(PlainCommand):
    help = (
        "Calculate a determination file, with no server or database. "
        "Exits with 1 if an expectation is missed, and with 2 for bad input."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the determination file")
        parser.add_argument(
            "--json", action="store_true", help="print only figures and checks, as JSON"
        )
        parser.add_argument(
            "--workbook", type=Path, metavar="OUT.xlsx", help="also write the workbook"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        source = local.load(options["file"])
        try:
            records = {
                key: result.record for key, result in source.calculate(self.progress).items()
            }
        finally:
            self.progress(1, "")
        components = source.file.components
        if path := options["workbook"]:
            try:
                path.write_bytes(workbook(source.edition(records)))
            except OSError as error:
                raise Refusal(f"{path} cannot be written: {error.strerror}.") from None
        if options["json"]:
            self.stdout.write(json.dumps({k: r.outputs() for k, r in records.items()}, indent=2))
        else:
            self.stdout.write(source.file.title)
            for component in components:
                self._print(component.display_title, records[component.key])
        if missed := [
            line for c in components for line in local.missed_expectations(c, records[c.key])
        ]:
            raise CommandError("\n".join(["Expectations missed:", *missed]), returncode=1)
        expected = sum(len(c.expect) + len(c.expect_checks) for c in components)
        if expected and not options["json"]:
            self.stdout.write(f"\nAll {expected} expectations are met.")

    def _print(self, title: str, record: Record) -> None:
        self.stdout.write(f"\n{title}\n{'-' * len(title)}")
        for line in [*record.sentences(), *(f"Warning: {text}" for text in record.warnings)]:
            self.stdout.write(line)
        named = {**record.figures, **record.checks}
        rows = [
            (record.nodes[node].label, record.nodes[node].show(), name)
            for name, node in named.items()
        ]
        widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
        self.stdout.write("")
        for label, value, name in rows:
            self.stdout.write(f"  {label:<{widths[0]}}  {value:>{widths[1]}}  {name}")
        for note in record.notes:
            self.stdout.write(f"Note: {note}")
