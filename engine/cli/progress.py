"""One line on a terminal that follows a running solve."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..report.text import number

_CLEAR_LINE = "\r\x1b[K"
_REDRAW_SECONDS = 0.1


@contextmanager
def live_progress(minimised: str, started: float) -> Iterator[Callable[[float | None, float | None], None] | None]:
    """Gives a function to call with the best objective and the bound, or None where there is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    drawn = 0.0

    def draw(objective: float | None, bound: float | None) -> None:
        nonlocal drawn
        if time.monotonic() < drawn + _REDRAW_SECONDS:
            return
        drawn = time.monotonic()
        best = "searching" if objective is None else f"{minimised.replace('_', ' ')} {number(objective)}"
        parts = [f"{drawn - started:5.1f} s", best, *([f"bound {number(bound)}"] if bound else []), "(Ctrl-C stops)"]
        line = "   ".join(parts)[: shutil.get_terminal_size().columns - 1]
        print(_CLEAR_LINE + line, end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
