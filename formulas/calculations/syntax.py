"""Reading the text of a formula, with Excel's operators and precedence."""

from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from marketdata.errors import ReadError
from marketdata.spelling import parse_decimal, quoted

LONGEST = 1000
# Excel nests no deeper, and so could not open the workbook.
DEEPEST = 64
TOO_DEEP = (
    f"This is more than {DEEPEST} operations deep. Use SUM for a long sum, or give part of it a "
    "formula of its own"
)
NAME = r"[^\W\d]\w*"
# As in Excel, a sign binds tightest, so -2^2 is 4, and 2^3^2 is worked from the left.
GRAMMAR = rf"""
?start: comparison
?comparison: sum | comparison COMPARE sum -> binary
?sum: product | sum SIGN product -> binary
?product: power | product TIMES power -> binary
?power: rate | power RAISE rate -> binary
?rate: signed | rate PERCENT -> percent
?signed: atom | SIGN signed -> sign
?atom: NUMBER -> number
    | NAME -> name
    | NAME ROW -> cell
    | NAME "(" (comparison ("," comparison)*)? CLOSE -> call
    | "(" comparison CLOSE -> bracketed
COMPARE: /<=|>=|<>|[<>=≤≥≠]/
SIGN: /[-+−–]/
TIMES: /[*\/×÷]/
RAISE: "^"
PERCENT: "%"
CLOSE: ")"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
NAME: /{NAME}/
ROW: /\[[^\]]*\]/
%ignore /\s+/
"""
OPERATORS = {
    "+": "plus", "-": "minus", "−": "minus", "–": "minus", "*": "multiply", "×": "multiply",
    "/": "divide", "÷": "divide", "^": "power", "=": "equal", "<>": "unequal", "≠": "unequal",
    "<": "below", ">": "above", "<=": "at_most", "≤": "at_most", ">=": "at_least", "≥": "at_least",
}  # fmt: skip
HINTS = {
    "$": "Write numbers with no dollar sign",
    ";": "Put commas between a function's values",
    ":": "Use a column's name in place of a range",
    '"': "A formula works with numbers, not text",
    "&": "A formula works with numbers, not text",
    "!": "Write “not equal to” as <>",
    "[": "Close a row's name with ]",
}


class Fault(Exception):
    """What is wrong with a formula, and where in its text, counting from 0."""

    def __init__(self, message: str, at: int) -> None:
        super().__init__(f"{message} (at character {at + 1}).")
        self.at = at


class Syntax(NamedTuple):
    """`kind` is number, name, cell, call, or the name of an operation in `workings`."""

    kind: str
    at: int
    # A name as it is written.
    name: str = ""
    parts: tuple["Syntax", ...] = ()
    number: Decimal = Decimal(0)
    # For a cell, the name of its row.
    row: str = ""
    # For a call, the place after its closing bracket.
    end: int = 0
    depth: int = 0


def _at(token: Token) -> int:
    return token.start_pos or 0


def _over(kind: str, token: Token, *parts: Syntax, end: int = 0) -> Syntax:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > DEEPEST:
        raise Fault(TOO_DEEP, _at(token))
    return Syntax(kind, _at(token), str(token), parts, end=end, depth=depth)


@v_args(inline=True)
class _Build(Transformer[Token, Syntax]):
    def number(self, token: Token) -> Syntax:
        if len(token) == 3 and token.startswith("0") and token.isdecimal():
            raise Fault("Write numbers with no commas between thousands", _at(token))
        try:
            return Syntax("number", _at(token), number=parse_decimal(token))
        except ReadError as error:
            raise Fault(str(error).rstrip("."), _at(token)) from None

    def name(self, token: Token) -> Syntax:
        return Syntax("name", _at(token), str(token))

    def cell(self, token: Token, row: Token) -> Syntax:
        return Syntax("cell", _at(token), str(token), row=" ".join(row[1:-1].split()))

    def call(self, token: Token, *rest: Any) -> Syntax:
        return _over("call", token, *rest[:-1], end=_at(rest[-1]) + 1)

    def bracketed(self, inside: Syntax, close: Token) -> Syntax:
        return inside

    def binary(self, left: Syntax, token: Token, right: Syntax) -> Syntax:
        return _over(OPERATORS[token], token, left, right)

    def percent(self, value: Syntax, token: Token) -> Syntax:
        return _over("percent", token, value)

    def sign(self, token: Token, value: Syntax) -> Syntax:
        return value if token == "+" else _over("negate", token, value)


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr", lexer="basic", transformer=_Build())


def parse(text: str) -> Syntax:
    """Raises `Fault`, and nothing else, whatever the text."""
    if len(text) > LONGEST:
        raise Fault(f"This is longer than {LONGEST:,} characters. Split it in two", LONGEST)
    body = text.replace("=", " ", 1) if text.lstrip().startswith("=") else text
    try:
        tree: Any = _parser().parse(body)
    except UnexpectedCharacters as error:
        hint = f". {HINTS[error.char]}" if error.char in HINTS else ""
        raise Fault(
            f"{quoted(error.char)} cannot stand here{hint}", error.pos_in_stream or 0
        ) from None
    except UnexpectedToken as error:
        raise _unexpected(body, error) from None
    return tree


def _unexpected(text: str, error: UnexpectedToken) -> Fault:
    token, wants_value = error.token, "NUMBER" in error.expected
    if token.type == "$END":
        missing = "A number or a name" if wants_value else "A closing bracket"
        return Fault(f"{missing} is missing at the end", len(text.rstrip()))
    if wants_value:
        return Fault(f"A number or a name is missing before {quoted(token)}", _at(token))
    messages = {
        "CLOSE": "This bracket closes none that is open",
        "COMMA": "A comma can stand only between a function's values",
        "ROW": "A row's name can follow only a column's",
    }
    message = messages.get(token.type, f"An operator, such as *, is missing before {quoted(token)}")
    return Fault(message, _at(token))
