from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from aemo.download import download
from aemo.months import months_between, parse_month
from gazettal.management.base import PlainCommand
from marketdata.calendar import REGION_NAMES, REGIONS
from workings import Refusal


class Command(PlainCommand):
    help = "Fetch AEMO's monthly price and demand files for a region into a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("region", metavar="REGION", help=f"one of {', '.join(REGIONS)}")
        parser.add_argument("first", metavar="FIRST", help="the first month, such as 2021-07")
        parser.add_argument("last", metavar="LAST", nargs="?", help="the last (default: FIRST)")
        parser.add_argument(
            "--to", type=Path, default=Path(), metavar="FOLDER", help="where to put the files"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        region, folder = options["region"].upper(), options["to"]
        region = REGION_NAMES.get(region, region)
        first = parse_month(options["first"])
        months = months_between(region, first, parse_month(options["last"] or options["first"]))
        for month in download(region, months, self.progress):
            path = folder / month.file.name
            try:
                folder.mkdir(parents=True, exist_ok=True)
                path.write_bytes(month.file.content)
            except OSError as error:
                raise Refusal(f"{path} cannot be written: {error.strerror}.") from None
            self.progress(1, "")
            remark = " (from the cache)" if month.cached else ""
            self.stdout.write(f"{path}{remark if month.whole else ' (not the whole month)'}")
