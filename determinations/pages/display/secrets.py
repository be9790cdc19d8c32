"""What the review page says of a version's confidential inputs, and of its sources."""

from typing import Any

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions import exposure
from determinations.core.editions.edition import Edition
from determinations.core.editions.public import public_edition
from determinations.core.editions.spread import current_record
from determinations.core.inputs.parsing import locate
from determinations.models import Version
from determinations.publishing.snapshots import published_edition


def secrets_context(version: Version, full: Edition) -> dict[str, Any]:
    public = public_edition(full)
    released, withheld, outdated = [], 0, []
    for component, copy in zip(full.components, public.components, strict=True):
        record, shown = current_record(component), current_record(copy).nodes
        for name, node in (record.figures | record.checks).items():
            if node not in shown or shown[node].withheld:
                withheld += 1
            elif name in component.released:
                released.append((component.title, record.nodes[node]))
        for path, source in component.sources.items():
            if source.outdated:
                cell = record.nodes.get(f"input/{path}")
                label = cell.label if cell else locate(kind_named(component.kind).inputs, path)
                outdated.append((component, path, label, source))
    earlier, unmarked = [], list[str]()
    for other in version.earlier().values():
        earlier.append(shown_then := published_edition(other))
        if any(component.confidential for component in shown_then.components):
            whole = published_edition(other, public=False)
            unmarked += exposure.no_longer_withheld(whole, shown_then, public)
    return {
        "released": released,
        "withheld": withheld,
        "secrets": exposure.secrets(full),
        "withheld_headlines": exposure.withheld_headlines(full, public),
        "exposures": [*unmarked, *exposure.warnings(full, public, earlier)],
        "outdated": outdated,
    }
