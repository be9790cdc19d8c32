"""Seal what was published before there were seals, and give every typed row an identity."""

from itertools import count

from django.apps.registry import Apps
from django.db import migrations

from determinations.storage.signing_key import seal_fields


def seal_snapshots(apps: Apps, schema_editor: object) -> None:
    snapshots = apps.get_model("determinations", "Snapshot").objects
    in_order = snapshots.order_by("version__published_at", "version_id")
    last = (0, "")
    for pk in list(in_order.values_list("pk", flat=True)):
        row = snapshots.filter(pk=pk)
        content = row.values_list(
            "version__determination__slug", "version__number", "full", "public"
        )
        slug, number, full, public = content.get()
        fields = seal_fields(slug, number, full, public, last, added_later=True)
        row.update(**fields)
        last = (last[0] + 1, str(fields["digest"]))


def identify_rows(apps: Apps, schema_editor: object) -> None:
    components = apps.get_model("determinations", "Component").objects
    for pk in list(components.values_list("pk", flat=True)):
        row, fresh = components.filter(pk=pk), count()
        ids = {
            name: [next(fresh) for _ in rows]
            for name, rows in row.values_list("inputs", flat=True).get().items()
            if isinstance(rows, list) and all(isinstance(cells, dict) for cells in rows)
        }
        row.update(row_ids=ids, rows_made=next(fresh))


class Migration(migrations.Migration):
    dependencies = [("determinations", "0003_seals_and_row_identities")]

    operations = [
        migrations.RunPython(seal_snapshots, migrations.RunPython.noop),
        migrations.RunPython(identify_rows, migrations.RunPython.noop),
    ]
