from typing import Any

from django.db import migrations, models
from django.utils import timezone


def end_what_the_disabled_hold(apps: Any, editor: Any) -> None:
    apps.get_model("accounts", "User").objects.filter(is_active=False).update(epoch=1)
    tokens = apps.get_model("accounts", "Token").objects
    tokens.filter(user__is_active=False, revoked_at=None).update(revoked_at=timezone.now())


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="epoch",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.RunPython(end_what_the_disabled_hold, migrations.RunPython.noop),
    ]
