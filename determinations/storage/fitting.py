"""Which stored datasets an input can take."""

from collections import Counter

from django.db.models import Q
from django.utils import timezone

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.specs import Linkable
from determinations.core.inputs.table_spec import Rows, tables_of
from determinations.models import Dataset
from marketdata.formats import known_formats, paired_title


def datasets_for(spec: Spec, chosen: str = "") -> dict[str, str]:
    """A label for every dataset that fits, by id, newest first. `chosen` is listed in any case."""
    wanted = _fitting(spec) | Q(pk=chosen if chosen.isalnum() else "")
    found = list(Dataset.objects.filter(wanted).defer("packed"))
    repeated = Counter(dataset.describe() for dataset in found)
    return {d.pk: d.describe() + (_apart(d) if repeated[d.describe()] > 1 else "") for d in found}


def _apart(dataset: Dataset) -> str:
    """What tells apart two uploads under one file name."""
    at = timezone.localtime(dataset.uploaded_at)
    return f" (uploaded {at.day} {at:%b %Y %H:%M}, {dataset.pk[:8]})"


def _fitting(spec: Spec) -> Q:
    if not isinstance(spec, Linkable):
        return Q(pk__in=[])
    if not spec.formats and not isinstance(spec, Rows):
        return ~Q(format="")
    titles = [paired_title(f) for f in known_formats().values() if f.name in spec.formats]
    if isinstance(spec, Rows):
        titles += _like_tables(spec)
    return Q(format__in=spec.formats) | Q(format="", title__in=titles)


def _like_tables(spec: Rows) -> set[str]:
    """An upload of rows is titled after the first table input with its columns, of any kind."""
    needed = {name for name, column in spec.columns.items() if column.required} or set(spec.columns)
    tables = (table for kind in KINDS.values() for table in tables_of(kind.inputs).values())
    return {spec.label, *(table.label for table in tables if needed <= table.columns.keys())}
