import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fcas", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="statement",
            name="buyer",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="statement",
            name="replaces",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="replaced_by",
                to="fcas.statement",
            ),
        ),
        migrations.AddField(
            model_name="statement",
            name="revision",
            field=models.PositiveIntegerField(default=1),
        ),
    ]
