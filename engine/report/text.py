"""Names, numbers and times as people read them."""

import unicodedata
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction

from ..problem import Problem

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def width(text: str) -> int:
    """The columns that printable text takes in a terminal."""
    if text.isascii():
        return len(text)
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)


def shortened(text: str, columns: int) -> str:
    if width(text) <= columns:
        return text
    text = text[:columns]
    while text and width(text) >= columns:
        text = text[:-1]
    return text + "\u2026"


def number(value: int | float | Fraction, decimals: bool = False) -> str:
    """With thousands separated; two decimals unless it is whole, and more where it is tiny."""
    if value == int(value):
        return f"{int(value):,}" + (".00" if decimals else "")
    if abs(float(value)) < 0.01:
        return f"{float(value):.2g}"
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(repr(float(value))):,.2f}"


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


class Clock:
    """Turns a model's times into dates, where it has a start date."""

    def __init__(self, problem: Problem) -> None:
        self.seconds = SECONDS_IN[problem.time_unit or "minute"]
        self.start = problem.start_date.replace(tzinfo=None) if problem.start_date else None

    def moment(self, time: int) -> datetime | int:
        """A time past the year 9999 stays a number."""
        if self.start is None:
            return time
        try:
            return self.start + timedelta(seconds=time * self.seconds)
        except OverflowError:
            return time


def moment_text(moment: datetime | int, seconds: bool = False) -> str:
    if isinstance(moment, int):
        return str(moment)
    return f"{_WEEKDAYS[moment.weekday()]} {moment.isoformat(' ', 'seconds' if seconds else 'minutes')}"
