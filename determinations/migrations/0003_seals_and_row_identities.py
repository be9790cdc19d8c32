from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("determinations", "0002_submissions"),
    ]

    operations = [
        migrations.CreateModel(
            name="SpentRevision",
            fields=[
                ("address", models.CharField(max_length=120, primary_key=True, serialize=False)),
                ("revision", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.AddField(
            model_name="component",
            name="row_ids",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="component",
            name="rows_made",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="component",
            name="unsure",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="dataset",
            name="packed",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="determination",
            name="frozen",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="determination",
            name="replaces",
            field=models.ForeignKey(
                null=True,
                on_delete=models.SET_NULL,
                related_name="+",
                to="determinations.determination",
            ),
        ),
        migrations.AddField(
            model_name="determination",
            name="withdrawal_reason",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="determination",
            name="withdrawn_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="digest",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="salt",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="seal",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="sequence",
            field=models.PositiveIntegerField(null=True, unique=True),
        ),
        migrations.AddField(
            model_name="version",
            name="former_secrets",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="version",
            name="settled",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="version",
            name="submitted_digest",
            field=models.CharField(blank=True, max_length=64),
        ),
    ]
