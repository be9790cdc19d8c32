"""What the commands share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from gazettal.scripting import commands
from marketdata.errors import ReadError
from workings import Refusal


class PlainCommand(BaseCommand):
    """Hides Django's own options from --help, and turns a refusal into exit status 2."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color",
        "--force-color",
    }  # fmt: skip

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare()
            return super().execute(*args, **options)
        except (Refusal, ReadError) as error:
            raise CommandError(str(error), returncode=commands.BAD_INPUT) from None

    def run_from_argv(self, argv: list[str]) -> None:
        self.stderr.write = self._without_class_name(self.stderr.write)
        super().run_from_argv(argv)

    @staticmethod
    def _without_class_name(write: Any) -> Any:
        return lambda text="", *more, **named: write(
            text.removeprefix("CommandError: "), *more, **named
        )

    def prepare(self) -> None:
        pass

    progress = staticmethod(commands.show_progress)


class StandaloneCommand(PlainCommand):
    """One of the commands that `gazettal` runs with no Django, as `manage.py` offers it."""

    command: commands.Command

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.command.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self.command.run(options, self.stdout.write)
        except commands.Failure as failure:
            raise CommandError(str(failure), returncode=failure.status) from None


class DatabaseCommand(PlainCommand):
    """Creates or upgrades the database first, so that no command needs a step before it."""

    def prepare(self) -> None:
        with database_to_ourselves():
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def database_to_ourselves() -> Iterator[None]:
    """Keep other commands from migrating at the same time, on this machine or another."""
    import fcntl  # Only Unix has it, and only a server's commands come here.

    settings.HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (settings.HOME / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise CommandError(f"The database cannot be reached: {error}") from None
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(hashtext('gazettal'))")
        try:
            yield
        finally:
            if connection.vendor == "postgresql":
                connection.cursor().execute("SELECT pg_advisory_unlock(hashtext('gazettal'))")
