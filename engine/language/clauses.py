"""Cuts a text into clauses and parses each alone, so that one syntax error does not hide the next."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lark import UnexpectedInput

from .grammar import BadToken, parse
from .limits import MAX_FACT_LENGTH, MAX_NESTING
from .source import COMMENT, QUOTED, Errors, Source
from .syntax_errors import explain_syntax
from .terms import Term, Value
from .vocabulary import FACTS

IGNORED_DIRECTIVES = ("discontiguous", "dynamic", "multifile", "module", "use_module", "op", "style_check")

_LAYOUT = rf"(?>\s++|{COMMENT})*+"
_INNER_SIGN = r"(?<=\b0)'(?:\\.|''|[^'\\\n])|/(?!\*)|\.\.|\.(?=[^\s%])(?!/\*)"  # starts no quote and ends no clause
# Layout, the clause, and its full stop. The clause stops short at a quote or comment that is never closed.
_CLAUSE = re.compile(rf"""{_LAYOUT}((?>[^.'"%/]++|{_INNER_SIGN}|{QUOTED}|{COMMENT})*+)(\.)?""")
_PLAIN_START = re.compile(r"([a-z]\w*+)\(((?>[a-z]\w*+, *+)*+)", re.ASCII)
_NEXT_CLAUSE = re.compile(r"[.,;]?\s*+(?=(?<=\n):-|\w++\()")
_DIRECTIVE = re.compile(rf":-{_LAYOUT}(?=(\w*))")
_LINE_WITH_FACT = re.compile(rf"^(?::-|(?:{'|'.join(FACTS)})\()", re.MULTILINE)
_CUT_TOKEN = 1000  # an error this close to where a long fact was cut comes from the cut


class Clause(NamedTuple):
    term: Value
    offset: int
    is_directive: bool = False


def read_clauses(source: Source, errors: Errors) -> Iterator[Clause]:
    """The well-formed clauses of a text; the others go to `errors`."""
    text, position = source.text, 0
    if text.startswith("#!"):
        position = len(text.partition("\n")[0])
    # Large plants say the same few things about many names, so the parser sees each ending only once.
    last_arguments = lru_cache(maxsize=50_000)(lambda ending: parse(ending, "last_arguments"))
    while (found := _CLAUSE.match(text, position)) and found.start(1) < len(text):
        (start, end), position = found.span(1), found.end()
        if found[2] and (plain := _PLAIN_START.match(text, start, end)) and _is_modest(source, start, end):
            try:
                arguments = (*plain[2].replace(",", " ").split(), *last_arguments(text[plain.end() : end]))
            except (UnexpectedInput, BadToken):
                pass
            else:
                yield Clause(Term(plain[1], arguments), start)
                continue
        if not found[2] and end < len(text):
            position = end = len(text) if text[end] == "/" else _end_of_line(text, end)
        yield from _CarefulReader(source, errors, end, stopped=bool(found[2])).read(start)


def _end_of_line(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def _is_modest(source: Source, start: int, end: int) -> bool:
    if end - start <= 2 * MAX_NESTING:
        return True
    return end - start <= MAX_FACT_LENGTH and _too_deep(source, start, end) is None


def _too_deep(source: Source, start: int, end: int) -> int | None:
    """Where the first fact from `start` on passes the limit on nesting."""
    if source.text.count("(", start, end) + source.text.count("[", start, end) <= MAX_NESTING:
        return None
    depth = 0
    for piece in source.pieces(start, end):
        depth += (piece[0] in "([") - (piece[0] in ")]")
        if depth > MAX_NESTING:
            return piece.start()
        if depth == 0 and piece[0] == ")":
            break
    return None


class _CarefulReader:
    """Reads up to one full stop. Where stops or brackets are missing, that is several clauses."""

    def __init__(self, source: Source, errors: Errors, end: int, stopped: bool) -> None:
        self.source, self.errors, self.end, self.stopped = source, errors, end, stopped

    def read(self, start: int) -> Iterator[Clause]:
        resume: int | None = start
        while resume is not None:
            clause, resume = self._read_one(resume)
            if clause:
                yield clause

    def _read_one(self, start: int) -> tuple[Clause | None, int | None]:
        """The clause at `start` if it can be saved, and where the next one starts."""
        end = min(self.end, start + MAX_FACT_LENGTH)
        if end < self.end and not _LINE_WITH_FACT.search(self.source.text, start + 1, end):
            end = start + 20 * _CUT_TOKEN  # surely too long: look only for an early error that explains why
        if (offset := _too_deep(self.source, start, end)) is not None:
            message = f"brackets are nested deeper than the limit of {MAX_NESTING}"
            return None, self._give_up(start, offset, message, "is a closing bracket missing?")
        try:
            clause = self._parse(start, end)
        except BadToken as error:
            return None, self._give_up(start, error.offset, error.message, error.hint)
        except _Unexpected as error:
            return self._recover(start, error.offset, end)
        if end < self.end:
            return self._recover(start, end, end)
        if not self.stopped:
            self._missing_stop(start, end)
        return clause, None

    def _parse(self, start: int, end: int) -> Clause | None:
        directive = _DIRECTIVE.match(self.source.text, start, end)
        ignored = directive is not None and directive[1] in IGNORED_DIRECTIVES
        start = directive.end() if directive else start
        try:
            term = parse(self.source.text[start:end], "ignored" if ignored else "clause")
        except BadToken as error:
            error.offset += start
            raise
        except UnexpectedInput as error:
            at_end = getattr(getattr(error, "token", None), "type", None) == "$END"
            raise _Unexpected(end if at_end else start + (error.pos_in_stream or 0)) from None
        return None if ignored else Clause(term, start, directive is not None)

    def _recover(self, start: int, offset: int, end: int) -> tuple[Clause | None, int | None]:
        text = self.source.text
        if end < self.end and offset > end - _CUT_TOKEN:
            message = f"this fact is longer than the limit of {MAX_FACT_LENGTH >> 20} MB"
            self.errors.add(self.source.diagnose(start, message, "split it, or repeat periods with `every`"))
            self.errors.raise_any()
        follows = _NEXT_CLAUSE.match(text, offset, end)
        if follows and offset > start:
            try:
                clause = self._parse(start, offset)
            except _Unexpected:
                pass
            else:
                if text[offset] == ".":
                    self.errors.add(self.source.diagnose(offset, "no space after the full stop", "start a new line"))
                else:
                    self._missing_stop(start, offset)
                return clause, follows.end()
        place, message, hint = explain_syntax(self.source, start, offset, end)
        return None, self._give_up(start, place, message, hint)

    def _missing_stop(self, start: int, end: int) -> None:
        place = max(piece.end() for piece in self.source.pieces(start, end))
        self.errors.add(self.source.diagnose(place, "missing full stop", "end each fact with `.`"))

    def _give_up(self, start: int, offset: int, message: str, hint: str) -> int | None:
        """Reports the clause as unreadable, and finds the next line that starts a fact."""
        self.errors.add(self.source.diagnose(offset, message, hint))
        following = _LINE_WITH_FACT.search(self.source.text, max(offset, start + 1), self.end)
        opening = self.source.text[start : min(start + 200, following.start() if following else self.end)]
        words = re.findall(r"\w+", opening)
        names = [*words[1:3], *re.findall("['\"\u2018\u201c\u201e](.*?)['\"\u2019\u201c\u201d]", opening)]
        if words:
            self.errors.unread.update((words[0].lower(), name) for name in (None, *names, *map(str.lower, names)))
            self.errors.incomplete |= words[0] == "include"
        self.errors.incomplete |= self.source.text.startswith("/*", offset)
        return following.start() if following else None


class _Unexpected(Exception):
    def __init__(self, offset: int) -> None:
        self.offset = offset
