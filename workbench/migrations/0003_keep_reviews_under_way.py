"""A send-back that still stands becomes a comment, and the next edit of a version can be undone."""

from typing import Any

from django.db import migrations

SENT_BACK = "Sent back for changes"
KEPT = ("key", "kind", "title", "inputs", "sources", "confidential", "released")
TEXTS = ("title", "note", "jurisdiction", "year", "legal_basis", "reasons", "stage", "findings")
DATES = ("effective_from", "consultation_closes")


def keep(apps: Any, schema_editor: Any) -> None:
    def rows(name: str) -> Any:
        return apps.get_model("workbench", name).objects

    versions = apps.get_model("determinations", "Version").objects
    for version in versions.filter(determination__frozen="").exclude(state="published"):
        if (last := version.changes.order_by("id").last()) is None:
            continue
        if last.action == SENT_BACK:
            thread = rows("Thread").create(version=version, sent_back=True)
            rows("Comment").create(thread=thread, who=last.who, text=last.comment)
            rows("Comment").filter(thread=thread).update(at=last.at)
        revisions = dict(version.components.order_by("id").values_list("key", "revision"))
        for file in version.components.order_by("id").values(*KEPT):
            key = file["key"]
            rows("KeptComponent").create(
                version=version, key=key, revision=revisions[key], file=file
            )
        details = {name: getattr(version, name) for name in TEXTS}
        details |= {name: (day := getattr(version, name)) and str(day) for name in DATES}
        rows("Checkpoint").create(change=last, details=details, revisions=revisions)


class Migration(migrations.Migration):
    dependencies = [("workbench", "0002_receipts_comments_and_options")]

    operations = [migrations.RunPython(keep, migrations.RunPython.noop)]
