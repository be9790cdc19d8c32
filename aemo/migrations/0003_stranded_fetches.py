"""A fetch that was running has no heartbeat, so the sweeper would never take it up."""

from django.apps.registry import Apps
from django.db import migrations


def queue_again(apps: Apps, schema_editor: object) -> None:
    running = apps.get_model("aemo", "Fetch").objects.filter(state="running")
    running.update(state="queued", claim=None)


class Migration(migrations.Migration):
    dependencies = [("aemo", "0002_fetch_as_a_task")]

    operations = [migrations.RunPython(queue_again, migrations.RunPython.noop)]
