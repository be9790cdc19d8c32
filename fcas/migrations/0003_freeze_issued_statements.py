"""Freeze the statements that are already issued, and show the withdrawn ones as withdrawn."""

import json
from hashlib import sha256

from django.apps.registry import Apps
from django.db import migrations

FROZEN = "This is an issued statement, and cannot change. Correct it from its contract's page."


def freeze(apps: Apps, schema_editor: object) -> None:
    determinations = apps.get_model("determinations", "Determination").objects
    components = apps.get_model("determinations", "Component").objects
    for statement in apps.get_model("fcas", "Statement").objects.select_related("contract"):
        versions = statement.determination.versions.order_by("number")
        statement.buyer = _buyer(statement.contract.buyer, versions.first().title)
        statement.save(update_fields=["buyer"])
        fields: dict[str, object] = {"frozen": FROZEN}
        if statement.withdrawn:
            # The log names a statement only by its days, which its title has unless it was edited.
            events = statement.contract.events.filter(action__startswith="Withdrew the statement")
            days = [
                event
                for event in events.order_by("id")
                if _days(event.action) in versions.first().title
            ]
            logged = days or list(events.order_by("id"))
            fields["withdrawn_at"] = logged[-1].at if logged else versions.last().updated_at
            fields["withdrawal_reason"] = "It no longer settles these days."
        determinations.filter(pk=statement.determination_id).update(**fields)
        # What is frozen keeps its result, so a result that was out of date must not stay.
        for component in components.filter(
            version__in=versions.exclude(state="published"), outcome__isnull=False
        ):
            parts = json.dumps(["0.1.0", component.kind, component.digest, []])
            if component.outcome.fingerprint != sha256(parts.encode()).hexdigest():
                components.filter(pk=component.pk).update(outcome=None)


def _buyer(now: str, title: str) -> str:
    """A statement's title names the buyer that it was issued to, who may since have changed."""
    named = title.partition("FCAS statement for ")[2].rpartition(", ")[0]
    return now if not named or named == now[:140] else named


def _days(action: str) -> str:
    return action.removeprefix("Withdrew the statement for ")


class Migration(migrations.Migration):
    dependencies = [
        ("fcas", "0002_statement_revisions"),
        ("determinations", "0004_seal_earlier_publications"),
    ]

    operations = [migrations.RunPython(freeze, migrations.RunPython.noop)]
