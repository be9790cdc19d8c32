"""Starting next year's determination from this year's."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from django.db import transaction

from accounts.models import User
from determinations.core.calculating.file import Citation, ComponentFile
from determinations.core.editions.edition import Edition
from determinations.core.inputs.links import Raw, references
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import InputPath, set_value, value_at
from determinations.editing.annotations import ANNOTATIONS, Carrying
from determinations.editing.change_log import log
from determinations.editing.components import as_file, copy_of, fill
from determinations.editing.creating import new_determination
from determinations.editing.former_secrets import FormerSecrets
from determinations.editing.lasting_marks import withheld_unmarked
from determinations.editing.versions import refuse_if_frozen
from determinations.errors import AlreadyStarted, WrongState
from determinations.models import Component, Determination, Version
from determinations.publishing.snapshots import published_edition
from determinations.publishing.succession import CARRIED
from marketdata.years import Year
from workings.record import Record, Ref


def roll_forward(version: Version, user: User, title: str = "") -> Version:
    """Next year's first draft, from the latest published version of this determination.

    It has an address of its own, made from `title` if that is given, so this year's stays current.
    """
    if not version.is_published:
        raise WrongState("Only a published version can be rolled forward.")
    with transaction.atomic():
        Determination.objects.select_for_update().get(pk=version.determination_id)
        refuse_if_frozen(version)
        version = version.superseded_by() or version
        if started := follower(version):
            address = started.get_absolute_url()
            raise AlreadyStarted(f"This has been rolled forward already, to {address}", started)
        details = {name: deepcopy(getattr(version, name)) for name in CARRIED}
        full, public = (published_edition(version, public=public) for public in (False, True))
        details["year"] = str(Year(version.year).later()) if version.year else ""
        decided = {version.year} if version.year else {c.year for c in full.components} - {""}
        if len(decided) == 1:
            details["title"] = Year(decided.pop()).advance_in(version.title)
        determination = new_determination(title or details["title"], follows=version)
        new = Version.objects.create(determination=determination, number=1, **details)
        components = list(version.components.all())
        withheld = withheld_unmarked(components)
        records = {c.key: c.record or Record() for c in full.components}
        ending = {old.key for old in components if _ends_its_period(old, records[old.key])}
        for old in components:
            old.confidential = old.confidential + withheld.get(old.key, [])
            _roll(old, new, records[old.key], public, ending).save()
        new.save()
        new.contributors.add(user)
        log(new, user, f"Rolled forward from {version.title}, version {version.number}")
    return new


def follower(version: Version) -> Version | None:
    """The latest version of the determination that was rolled forward from this one's."""
    following = Version.objects.filter(
        determination__follows__determination=version.determination_id
    )
    return following.order_by("determination", "number").last()


def _roll(
    old: Component, new: Version, record: Record, public: Edition, ending: set[str]
) -> Component:
    component, given = copy_of(old, new), as_file(old).model_copy(deep=True)
    given.inputs = _next_inputs(old, record, new.year, ending)
    carried = dict(_carried(given.inputs))
    for path, node in carried.items():
        set_value(given.inputs, path, record.nodes[node].value)
    # Rows whose names have moved on a year, as quarters do, keep their places.
    in_place = {
        name: {index: index for index in range(len(rows))}
        for name, rows in given.inputs.items()
        if isinstance(rows, list) and len(rows) == len(old.row_ids.get(name, ()))
    }
    former = FormerSecrets(new.former_secrets, old.kind)
    Carrying(old, given, former, ANNOTATIONS, in_place, sure=True).apply(component)
    _cite_carried(given, carried, record, public)
    # Releasing a figure is a decision about one year's value.
    given.released = []
    return fill(component, given)


def _decided(old: Component, record: Record) -> str:
    """The year that it decided. An old result records none, so its inputs or version say."""
    specs, raw = specs_of(old.definition.inputs).items(), old.inputs
    named = next((raw[name] for name, spec in specs if spec.from_version and raw.get(name)), "")
    return record.scope.year or (Year.parse(named) if named else old.version.year)


def _ends_its_period(old: Component, record: Record) -> bool:
    decided = _decided(old, record)
    return bool(old.definition.next_period and decided and decided == _last_year(record))


def _next_inputs(old: Component, record: Record, next_year: str, ending: set[str]) -> Raw:
    """Next year's inputs. A blank year stays blank, if the new version has a year to give it."""
    kind, raw = old.definition, _with_past_years_fixed(deepcopy(old.inputs), record, ending)
    specs = specs_of(kind.inputs).items()
    blank = [name for name, spec in specs if spec.from_version and raw.get(name) is None]
    decided = _decided(old, record)
    raw |= dict.fromkeys(blank, str(decided)) if decided else {}
    if kind.next_period and old.key in ending:
        raw = kind.next_period(raw, record)
    elif kind.roll_forward:
        raw = kind.roll_forward(kind.hold(raw, record) if kind.hold else raw)
    return {name: value for name, value in raw.items() if not (next_year and name in blank)}


def _with_past_years_fixed(raw: Raw, record: Record, ending: set[str]) -> Raw:
    """Links to the years of a period that is `ending` become their published values."""
    for entry in record.inputs:
        if entry.table and "year" in entry.columns and entry.component in ending:
            rows = (zip(entry.columns, row, strict=True) for row in entry.table.rows)
            raw[entry.name] = [{column: cell for column, cell in row if cell} for row in rows]
    for path, link in list(references(raw, "from")):
        place = InputPath.parse(path)
        if link["from"] in ending and place.column and "year" in value_at(raw, place.whole_row):
            set_value(raw, path, Ref(record.input_node(path)))
    return raw


def _last_year(record: Record) -> str:
    """The last year of its period. An old result records none, so its table of years says."""
    tables = (entry.table for entry in record.inputs if entry.name == "years" and entry.table)
    return record.last_year or next((str(table.rows[-1][0]) for table in tables if table.rows), "")


def _carried(raw: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """The path of each `Ref` in the inputs, and the node that it names."""
    if isinstance(raw, Ref):
        yield path, raw.node
    elif isinstance(raw, dict | list):
        for step, value in raw.items() if isinstance(raw, dict) else enumerate(raw):
            yield from _carried(value, f"{path}/{step}".lstrip("/"))


def _cite_carried(
    given: ComponentFile, carried: dict[str, str], record: Record, public: Edition
) -> None:
    """A number carried over cites where it was published, and stays secret if it was."""
    copy = public.component(given.key)
    nodes = copy.record.nodes.values() if copy and copy.record else ()
    shown = {(node.label, node.value) for node in nodes}
    for path, name in carried.items():
        node = record.nodes[name]
        given.sources[path] = Citation(
            text=f"{public.title}, version {public.number}: {node.label}"
        )
        if (node.label, node.value) not in shown and path not in given.confidential_paths:
            given.confidential = [*given.confidential_paths, path]
