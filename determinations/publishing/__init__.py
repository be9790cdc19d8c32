"""Review, publication and consultation, and the versions that follow a published one."""

from determinations.publishing.review import (
    LONGEST_COMMENT,
    SENT_BACK,
    barred,
    blockers,
    publish,
    send_back,
    submit,
    withdraw,
)
from determinations.publishing.rolling import roll_forward
from determinations.publishing.succession import next_stages, start_next

__all__ = [
    "LONGEST_COMMENT",
    "SENT_BACK",
    "barred",
    "blockers",
    "next_stages",
    "publish",
    "roll_forward",
    "send_back",
    "start_next",
    "submit",
    "withdraw",
]
