"""A progress bar on a terminal, or a line for each run in a log."""

import sys
import time
from datetime import timedelta

from ..errors import printable
from .journal import Row

WIDTH = 24


class ProgressBar:
    def __init__(self, done: int, total: int) -> None:
        self._resumed = self._done = done
        self._total = total
        self._started = time.monotonic()
        self._live = sys.stderr.isatty()
        self._draw("")

    def advance(self, row: Row) -> None:
        self._done += 1
        if self._live:
            seconds = (time.monotonic() - self._started) * (self._total - self._done) / (self._done - self._resumed)
            self._draw(f", {timedelta(seconds=round(seconds))} left")
        else:
            outcome = printable(f"{row['model']}, {row['variant']}, seed {row['seed']}: {row['status']}")
            print(f"{self._done}/{self._total} {outcome}", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._live:
            print(file=sys.stderr)

    def _draw(self, outlook: str) -> None:
        if self._live:
            bar = ("#" * (WIDTH * self._done // self._total)).ljust(WIDTH, "-")
            print(f"\r[{bar}] {self._done}/{self._total} runs{outlook}\x1b[K", end="", file=sys.stderr, flush=True)
