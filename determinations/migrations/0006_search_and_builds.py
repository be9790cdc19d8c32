from typing import Any

import django.db.models.deletion
from django.db import migrations, models

COLUMNS = "title_words, body_words, context_words"
NEW, OLD = (", ".join(f"{row}.{name}" for name in COLUMNS.split(", ")) for row in ("new", "old"))
ADD = f"INSERT INTO passage_index(rowid, {COLUMNS}) VALUES (new.id, {NEW});"
REMOVE = (
    f"INSERT INTO passage_index(passage_index, rowid, {COLUMNS}) VALUES ('delete', old.id, {OLD});"
)
INDEX = {
    "sqlite": [
        f"CREATE VIRTUAL TABLE passage_index USING fts5({COLUMNS}, content='determinations_passage', content_rowid='id', tokenize='porter unicode61')",
        f"CREATE TRIGGER passage_added AFTER INSERT ON determinations_passage BEGIN {ADD} END",
        f"CREATE TRIGGER passage_removed AFTER DELETE ON determinations_passage BEGIN {REMOVE} END",
        f"CREATE TRIGGER passage_changed AFTER UPDATE ON determinations_passage BEGIN {REMOVE} {ADD} END",
    ],
    "postgresql": [
        "ALTER TABLE determinations_passage ADD COLUMN words tsvector GENERATED ALWAYS AS ("
        "setweight(to_tsvector('english', title_words), 'A') || "
        "setweight(to_tsvector('english', body_words), 'C') || "
        "setweight(to_tsvector('english', context_words), 'D')) STORED",
        "CREATE INDEX passage_index ON determinations_passage USING gin (words)",
    ],
}


def add_index(apps: Any, editor: Any) -> None:
    for statement in INDEX[editor.connection.vendor]:
        editor.execute(statement)


def remove_index(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "sqlite":
        editor.execute("DROP TABLE passage_index")


class Migration(migrations.Migration):
    dependencies = [
        ("determinations", "0005_dataset_name"),
    ]

    operations = [
        migrations.AddField(
            model_name="submission",
            name="set_aside",
            field=models.CharField(blank=True, default="", max_length=200),
        ),
        migrations.CreateModel(
            name="Build",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("split", "Split"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("claim", models.UUIDField(null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("sent_at", models.DateTimeField(null=True)),
                ("heartbeat_at", models.DateTimeField(null=True)),
                ("document", models.CharField(blank=True, max_length=20)),
                ("problem", models.TextField(blank=True)),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="builds",
                        to="determinations.version",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Listing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("format", models.PositiveIntegerField()),
                ("summary", models.TextField()),
                ("stamp", models.CharField(max_length=64)),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="listing",
                        to="determinations.version",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Passage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("shown", models.TextField()),
                ("stamp", models.CharField(max_length=64)),
                ("weight", models.FloatField()),
                ("title_words", models.TextField()),
                ("body_words", models.TextField()),
                ("context_words", models.TextField()),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="passages",
                        to="determinations.version",
                    ),
                ),
            ],
        ),
        migrations.RunPython(add_index, remove_index),
    ]
