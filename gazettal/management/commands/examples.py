from typing import Any

from celery import current_app

from determinations import editing
from determinations.examples import all_examples
from determinations.models import Determination
from determinations.runs import scheduling
from gazettal.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Load and calculate the examples. Those already loaded are left alone."

    def handle(self, *args: Any, **options: Any) -> None:
        # No worker need be running: simulations are done here, in this process.
        current_app.conf.task_always_eager = True
        for example in all_examples():
            if Determination.objects.filter(example=example.name).exists():
                continue
            version = editing.import_local(example.files()[-1], None)
            self.stdout.write(f"Calculating the example: {version.title}")
            scheduling.calculate(version, "Examples")
            Determination.objects.filter(versions=version).update(example=example.name)
