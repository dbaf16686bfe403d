"""The lark grammar of one clause, and the values that it builds while parsing."""

import re
from fractions import Fraction
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer

from .decoding import normal_name
from .limits import MAX_DIGITS
from .source import CHARACTER_CODE, COMMENT, ESCAPE, QUOTED
from .terms import WORD, Term, Value, Variable, is_variable

_DIGITS = r"[0-9]++(?>_[0-9]++)*+"
_NUMBER = (
    rf"{CHARACTER_CODE}|0x[0-9a-fA-F]++|0o[0-7]++|0b[01]++|{_DIGITS}(?:r[0-9]++|(?:\.[0-9]++)?(?:[eE][+-]?[0-9]++)?)"
)
_GRAMMAR = r"""
?clause: term
?last_arguments: arguments ")"

arguments: term ("," term)*
?term: quotient | quotient ".." quotient -> range
?quotient: simple | simple "/" simple -> quotient
?simple: ATOM -> atom
    | NUMBER -> number
    | "-" NUMBER -> negative
    | FUNCTOR arguments ")" -> compound
    | "[" arguments "]"
    | "[" "]" -> empty_list
    | "(" term ")"

// A directive without effect is parsed only so that it cannot swallow the fact behind it.
ignored: FUNCTOR _anything* ")" | ATOM _indicator ("," _indicator)*
_indicator: ATOM (("/" | SYMBOL)+ (ATOM | NUMBER))* | _group
_group: "(" _anything* ")" | "[" _anything* "]"
_anything: ATOM | NUMBER | SYMBOL | "," | ".." | "/" | "-" | FUNCTOR _anything* ")" | _group

SYMBOL: /[+*^<>=~:?@#$&\\]/
%ignore LAYOUT
"""
_TERMINALS = {
    "FUNCTOR.3": rf"(?>{WORD}|{QUOTED})\(",
    "ATOM.2": rf"{WORD}|{QUOTED}",
    "NUMBER.2": _NUMBER,
    "LAYOUT.2": rf"\s++|{COMMENT}",
}
_NAMED_ESCAPES = dict(zip("abefnrstv\\'\"`\n", [*"\a\b\x1b\f\n\r \t\v\\'\"`", ""], strict=True))


class BadToken(Exception):
    """A number or quoted text that has the right shape, but no value."""

    def __init__(self, offset: int, message: str, hint: str) -> None:
        self.offset, self.message, self.hint = offset, message, hint


def _unquote(text: str, offset: int) -> str:
    quote = text[0]

    def character(match: re.Match[str]) -> str:
        if match[0] == 2 * quote:
            return quote
        body = match[0][1:]
        if body in _NAMED_ESCAPES:
            return _NAMED_ESCAPES[body]
        if body[0] in "cz":
            return ""
        digits = body.rstrip("\\")
        if len(digits) > 1 or digits in "01234567":
            code = int(digits[1:], 16) if digits[0] in "xuU" else int(digits, 8)
            if code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
                return chr(code)
        hint = "write a backslash as `\\\\`, and `/` in a path"
        raise BadToken(offset + 1 + match.start(), f"unknown escape `{match[0][:12]}`", hint)

    escapes = rf"{quote}{quote}|\\u[0-9a-fA-F]{{4}}|\\U[0-9a-fA-F]{{8}}|\\c\s*|{ESCAPE}"
    return re.sub(escapes, character, text[1:-1])


def _number(token: Token) -> int | Fraction:
    text, offset = token.replace("_", ""), token.start_pos or 0
    if token.startswith("0'"):
        return ord(_unquote(f"'{token[2:]}'", offset + 1) or "\n")
    too_long = BadToken(offset, "this number has too many digits", f"the limit is {MAX_DIGITS}")
    if len(text) > 2 * MAX_DIGITS + 1:
        raise too_long
    if text.isdigit():
        return int(text)
    if text[:2] in ("0x", "0o", "0b"):
        return int(text, 0)
    if abs(int(text.lower().partition("e")[2] or 0)) > 2 * MAX_DIGITS:
        raise too_long
    try:
        return Fraction(text.replace("r", "/"))
    except ZeroDivisionError:
        raise BadToken(offset, "division by zero", "write a ratio such as `1/3`") from None


def _name(text: str, token: Token) -> str:
    return normal_name(_unquote(text, token.start_pos or 0)) if text[0] in "'\"" else text


class _Builder(Transformer[Token, Value]):
    def atom(self, children: list[Token]) -> Value:
        text = str(children[0])
        if is_variable(text):
            return None if text == "_" else Variable(text)
        return _name(text, children[0])

    def number(self, children: list[Token]) -> Value:
        return _number(children[0])

    def negative(self, children: list[Token]) -> Value:
        return -_number(children[0])

    def compound(self, children: list[Any]) -> Value:
        functor, arguments = children
        return Term(_name(functor[:-1], functor), arguments)

    def range(self, children: list[Value]) -> Value:
        return Term("..", tuple(children))

    def quotient(self, children: list[Value]) -> Value:
        match children:
            case [int() | Fraction() as above, int() | Fraction() as below] if below:
                return Fraction(above) / below
        return Term("/", tuple(children))

    def arguments(self, children: list[Value]) -> Value:
        return tuple(children)

    def empty_list(self, children: list[Value]) -> Value:
        return ()

    def ignored(self, children: list[Value]) -> Value:
        return None


@cache
def _parser() -> Lark:
    terminals = "".join(name + ": /" + pattern.replace("/", r"\/") + "/\n" for name, pattern in _TERMINALS.items())
    starts = ["clause", "last_arguments", "ignored"]
    return Lark(_GRAMMAR + terminals, parser="lalr", lexer="basic", start=starts, transformer=_Builder())


def parse(text: str, start: str) -> Any:
    """The value of `text` under one of the grammar's start rules. Raises lark's UnexpectedInput, or BadToken."""
    return _parser().parse(text, start=start)
