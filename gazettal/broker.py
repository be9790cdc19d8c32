"""The broker that is a folder. Kombu's own lets a reader see a message that is half written."""

import logging
import os
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

logger = logging.getLogger(__name__)


class Channel(filesystem.Channel):
    """Each queue is bound to the exchange of its own name, so no table of bindings is kept."""

    def get_table(self, exchange: str) -> list[tuple[str, str, str]]:
        return [(exchange, "", exchange)]

    def _queue_bind(self, *binding: Any) -> None:
        pass

    def _put(self, queue: str, message: Any, **options: Any) -> None:  # type: ignore[override]
        """A message appears whole, by being renamed."""
        draft = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4()}")
        draft.write_text(dumps(message))
        os.replace(draft, f"{draft}.{queue}.msg")

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for name in sorted(os.listdir(self.data_folder_in)):
            if name.partition(".")[2] != f"{queue}.msg":
                continue
            path = Path(self.data_folder_in, name)
            try:
                content = path.read_bytes()
                # Of several workers, only one succeeds in this.
                path.unlink()
                message = loads(content)
                self.message_to_python(message | {"properties": dict(message["properties"])})
            except OSError:
                continue
            except (ValueError, LookupError, TypeError):
                # The task's row is the truth, and the sweeper sends it again.
                logger.warning("The message %s cannot be read, and is dropped", name)
            else:
                return message
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
