from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from celery import current_app
from django.core.management import CommandError
from django.db import transaction
from django.test.utils import override_settings

from accounts.models import Role, User
from determinations import editing, publishing
from determinations.core.calculating.file import DeterminationFile
from determinations.editing.examples import Example, all_examples
from determinations.models import Determination, Version
from determinations.pages.display.progress import failures
from determinations.runs import scheduling, sweeper
from determinations.runs.graph import Graph
from gazettal.management.base import DatabaseCommand
from workings import Refusal


class Command(DatabaseCommand):
    help = "Load, calculate and publish the examples. Those already published are left alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--write",
            type=Path,
            metavar="FOLDER",
            help="only write their determination files and generated data to a new folder",
        )

    def prepare(self) -> None:
        """Writing needs no database, so loading prepares its own."""

    def handle(self, *args: Any, **options: Any) -> None:
        if options["write"]:
            self._write(options["write"])
            return
        super().prepare()
        # No worker need be running: simulations are done here, in this process.
        current_app.conf.task_always_eager = True
        self.author = _stand_in("example-analyst", Role.ANALYST)
        self.approver = _stand_in("example-approver", Role.APPROVER)
        # Their downloads are known to build, and would double the time that a first start takes.
        with override_settings(BUILD_AHEAD=False):
            for example in all_examples():
                versions = Version.objects.filter(determination__example=example.name)
                if not versions.filter(
                    state=Version.State.PUBLISHED, stage=Version.Stage.FINAL
                ).exists():
                    self._load(example, versions.last())

    def _write(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if any(folder.iterdir()):
                raise Refusal(f"{folder} has files in it. Name a new or empty folder.")
            for example in all_examples():
                self.stdout.write("\n".join(map(str, example.write(folder))))
        except OSError as error:
            raise Refusal(f"{folder} cannot be written: {error.strerror}.") from None

    def _load(self, example: Example, version: Version | None) -> None:
        """Go on from wherever an interrupted load stopped."""
        *drafts, final = example.files()
        self.stdout.write(f"Calculating and publishing: {final.file.title}")
        self.stdout.flush()
        if version is None:
            with transaction.atomic():
                version = editing.import_local([*drafts, final][0], self.author)
                Determination.objects.filter(versions=version).update(example=example.name)
        if drafts and version.number == 1:
            if not version.is_published:
                self._calculate(version)
                version = self._publish(version)
            version = publishing.start_next(version, self.author, Version.Stage.FINAL)
        editing.store_datasets(final, self.author)
        self._fill(version, final.file)
        self._calculate(version)
        with transaction.atomic():
            version = self._publish(version.locked())
            if example.finish:
                example.finish(version)

    def _fill(self, version: Version, file: DeterminationFile) -> None:
        revisions = dict(version.components.values_list("key", "revision"))
        for component in file.in_order():
            editing.save_component(
                version, self.author, component, revisions.get(component.key), recited=True
            )
        details = file.model_dump(exclude={"components"}) | {"stage": Version.Stage.FINAL}
        version.refresh_from_db()
        editing.save_details(version, self.author, details, version.revision)

    def _calculate(self, version: Version) -> None:
        scheduling.cancel(version, self.author.username)
        scheduling.calculate(version, self.author.username)
        sweeper.see_through(version)
        graph = Graph(version)
        if causes := [cause for key in graph.order for cause in failures(graph, key)]:
            raise CommandError("\n".join(causes))

    def _publish(self, version: Version) -> Version:
        with transaction.atomic():
            return publishing.publish(publishing.submit(version, self.author), self.approver)


def _stand_in(name: str, role: str) -> User:
    """An account for the record alone, which nobody can sign in to."""
    unusable = {"role": role, "is_active": False, "password": "!"}
    return User.objects.get_or_create(username=name, defaults=unusable)[0]
