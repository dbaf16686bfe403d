"""Prolog terms as text. The text is ASCII, so no encoding can change it."""

import re
from collections.abc import Iterable

_NEEDS_ESCAPE = re.compile(r"[^ -&(-\[\]-~]")


def atom(text: str) -> str:
    """A quoted atom that reads back as `text`, whatever that holds."""
    return "'" + _NEEDS_ESCAPE.sub(_escape, text) + "'"


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    is_lone_surrogate = 0xD800 <= code <= 0xDFFF  # no character, and Prolog refuses it
    return f"\\x{0xFFFD if is_lone_surrogate else code:x}\\"


def term(name: str, *arguments: object) -> str:
    return f"{name}({','.join(map(str, arguments))})"


def listed(elements: Iterable[object]) -> str:
    return f"[{','.join(map(str, elements))}]"


def pairs(elements: Iterable[tuple[object, object]]) -> str:
    return listed(f"{key}-{value}" for key, value in elements)


def or_sup(limit: int | None) -> int | str:
    return "sup" if limit is None else limit
