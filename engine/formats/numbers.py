"""Reading whole numbers from a text while keeping track of their lines."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

LARGEST = 10**9
Record = TypeVar("Record")


class FormatError(Exception):
    """A fault at a line of a benchmark file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line
        self.message = message


class Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def text(self) -> str:
        return " ".join(self.words)

    @property
    def numeric(self) -> bool:
        return all(is_whole(word) for word in self.words)


def is_whole(word: str) -> bool:
    return word.isascii() and word.removeprefix("-").isdigit()


def split_lines(text: str) -> list[Line]:
    """The lines that hold something other than a `#` comment."""
    rows = text.removeprefix("\ufeff").rstrip("\x1a\r\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = (Line(number, row.partition("#")[0].split()) for number, row in enumerate(rows, 1))
    return [line for line in lines if line.words]


class Numbers:
    """A cursor over the words of some lines. `what` always names the expected thing, for the error message."""

    def __init__(self, lines: Sequence[Line], ending: str = "the file") -> None:
        self._lines = lines
        self._ending = ending
        self._row = 0
        self._column = 0
        self.line = lines[0].number if lines else 1  # of the word taken last

    @property
    def exhausted(self) -> bool:
        return self._row == len(self._lines)

    @property
    def left_on_line(self) -> int:
        """The number of words up to the next line end."""
        return 0 if self.exhausted else len(self._lines[self._row].words) - self._column

    def word(self, what: str) -> str:
        if self.exhausted:
            raise FormatError(self.line, f"{self._ending} ends before {what}")
        self.line, words = self._lines[self._row]
        word = words[self._column]
        self._column += 1
        if self._column == len(words):
            self._row, self._column = self._row + 1, 0
        return word

    def take(self, what: str, low: int = 0, high: int = LARGEST) -> int:
        return self.number(self.word(what), what, low, high)

    def take_many(self, count: int, what: str, low: int = 0, high: int = LARGEST) -> list[int]:
        return [self.take(what, low, high) for _ in range(count)]

    def number(self, word: str, what: str, low: int, high: int) -> int:
        if not is_whole(word):
            raise FormatError(self.line, f"{what} must be a whole number, not {word[:20]!r}")
        if len(word) > 20 or not low <= int(word) <= high:
            allowed = f"{low}" if low == high else f"from {low} to {high}"
            raise FormatError(self.line, f"{what} must be {allowed}, not {word[:20]}")
        return int(word)

    def record(self, what: str, read: Callable[[], Record]) -> Record:
        """Reads something that may be wrapped, but ends at the end of a line."""
        if self.exhausted:
            raise FormatError(self.line, f"{self._ending} ends before {what}")
        first = self._lines[self._row].number
        try:
            result = read()
            if self._column:
                raise FormatError(self.line, f"the line has more numbers than {what} needs")
        except FormatError as error:
            # A short line swallows the next one, so the fault shows late.
            if error.line > first:
                raise FormatError(first, f"the line ends before {what} is complete") from None
            raise
        return result

    def finish(self, what: str) -> None:
        if not self.exhausted:
            raise FormatError(self._lines[self._row].number, f"unexpected text after {what}")
