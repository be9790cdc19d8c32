from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aemo", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="fetch",
            name="attempts",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="fetch",
            name="heartbeat_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="fetch",
            name="sent_at",
            field=models.DateTimeField(null=True),
        ),
    ]
