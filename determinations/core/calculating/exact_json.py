"""Reading JSON without losing a digit, and refusing what could not be stored."""

import json
import re
from typing import Any

from determinations.core.inputs.links import Raw
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.tables import decode
from marketdata.tables.code_pages import GARBLED
from marketdata.tables.encoding import is_unicode
from workings import Refusal

DEEPEST_NESTING = 12
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def read_json(content: bytes, name: str = "The file") -> Any:
    """JSON with every number left as its text, so that no digit is lost to a float."""
    try:
        text = decode(File(name, content))
        if not is_unicode(content) and (garbled := GARBLED.search(text)):
            line = text.count("\n", 0, garbled.start()) + 1
            raise ReadError(f"{name}, line {line} is in an unknown code page. Save it as UTF-8.")
        value = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_once_each
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Refusal(f"{name} is not valid JSON at {where}: {error.msg.lower()}.") from None
    except ReadError as error:
        raise Refusal(str(error)) from None
    except RecursionError:
        raise Refusal(f"{name} is nested too deeply.") from None
    _check_storable(value, name, 0)
    return value


def _once_each(pairs: list[tuple[str, Any]]) -> Raw:
    values: Raw = {}
    for name, value in pairs:
        if name in values:
            raise ReadError(f"{name!a} is given twice in one object. Keep one.")
        values[name] = value
    return values


def _check_storable(value: Any, name: str, depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise Refusal(f"{name} is nested too deeply.")
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise Refusal(f"{name} holds a character that is not text, in {value[:40]!a}.")
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_storable(item, name, depth + 1)
