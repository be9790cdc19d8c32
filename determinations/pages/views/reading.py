"""What a version's page leads with, for a reader."""

from typing import Any

from determinations.core.editions.decision import leading
from determinations.core.editions.household import offers
from determinations.models import Version
from determinations.pages.display.decision import decision_context
from determinations.pages.display.result import Shown
from determinations.pages.views.opening import VersionPage
from determinations.publishing import consultation, responses
from determinations.publishing.snapshots import last_years_decision
from marketdata.billing.tariff import GENERAL

# With more components than this, each is given in a few sentences and has its own page.
MOST_UNFOLDED = 2


def reading_context(requested: VersionPage, shown: list[Shown]) -> dict[str, Any]:
    version, decided = requested.version, requested.decided
    keys = {each.component.key for each in shown}
    charted = {each.at.component.key for each in leading(decided)[:1]}
    tariffs = offers(requested.edition, decided).values() if version.is_published else ()
    return decision_context(decided, requested.query) | {
        "reading": True,
        "when": requested.when(),
        "report_differs": _report_differs(version),
        "brief": len(shown) > MOST_UNFOLDED,
        "folded": keys - charted if len(shown) > MOST_UNFOLDED else set(),
        "can_bill": any(GENERAL in offer.tariff.circuits for offer in tariffs),
        "drafts": consultation.drafts_consulted_on(version, public=requested.public),
        "late": responses.since_publication(version, requested.edition.consultation),
        "awaiting": [] if requested.public else responses.awaiting_approval(version),
    }


def _report_differs(version: Version) -> dict[str, Version | None]:
    """What the report is measured against, where last year's decision has changed since."""
    then = last_years_decision(version, version.published_at)
    return {} if then == last_years_decision(version) else {"against": then}
