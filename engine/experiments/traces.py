"""Reading a search's trace, of any length, into a few curves."""

import io
import json
import math
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..report.tables import Table
from .charts import Chart, Points, Section

MOST_SPANS = 1000
LONGEST_LINE = 1_000_000
SIZES = ("slots", "dependencies")


class Curve:
    """Keeps the lowest, highest and last point in each span of time; the spans widen as points come."""

    def __init__(self) -> None:
        self._width = 1e-5
        self._spans: dict[float, list[tuple[float, float]]] = {}

    def add(self, seconds: float, value: float) -> None:
        point = seconds, value
        span = self._spans.setdefault(seconds // self._width, [point, point, point])
        if value < span[0][1]:
            span[0] = point
        elif value > span[1][1]:
            span[1] = point
        span[2] = point
        if len(self._spans) > MOST_SPANS:
            kept, self._spans, self._width = self.points(), {}, 2 * self._width
            for old in kept:
                self.add(*old)

    def points(self) -> Points:
        kept = dict.fromkeys(point for span in self._spans.values() for point in span)
        return sorted(kept, key=lambda point: point[0])


class Trace:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.cut_short = False
        self._curves: dict[str, dict[tuple[str, int], Curve]] = defaultdict(lambda: defaultdict(Curve))
        self._best: dict[str, float] = {}
        self._seconds = 0.0

    def add(self, event: dict[str, Any]) -> None:
        """Raises KeyError or TypeError for what is no event."""
        kind, seconds, worker = event["event"], _finite(event["seconds"]), int(_finite(event.get("worker", 0)))
        self.counts[str(kind)] += 1
        self._seconds = max(self._seconds, seconds)
        for size in SIZES:
            if size in event:
                self._curves["size"][size, worker].add(seconds, _finite(event[size]))
        if kind == "frontier":
            self._curves["frontier"]["frontier", worker].add(seconds, _finite(event["time"]))
        elif kind in ("solution", "bound"):
            name, better = ("objective", min) if kind == "solution" else ("bound", max)
            value = _finite(event[name])
            self._best[name] = better(value, self._best.get(name, value))
            self._curves["cost"][name, 0].add(seconds, self._best[name])

    def table(self) -> Table:
        return Table(["event", "count"], self.counts.most_common())

    def sections(self) -> list[Section]:
        return [
            self._section("size", "The live model's size", "alive", "No slots were made: only factories have them."),
            self._section("frontier", "The frontier", "time in the schedule", "No frontier was moved."),
            self._section("cost", "The cost", "objective", "No schedule was found."),
            Section("Events", table=self.table()),
        ]

    def _section(self, group: str, title: str, y_label: str, if_empty: str) -> Section:
        curves = self._curves[group]
        if not curves:
            return Section(title, if_empty)
        several = any(worker for _, worker in curves)
        lines = {}
        for (name, worker), curve in curves.items():
            points = curve.points()
            lines[f"{name}, worker {worker}" if several else name] = [*points, (self._seconds, points[-1][1])]
        return Section(title, chart=Chart("seconds", y_label, lines))


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise TypeError(value)
    return float(value)


def read_trace(path: Path) -> Trace:
    """Reads line by line, as a trace may be larger than memory. Raises InputError."""
    trace = Trace()
    try:
        with path.open("rb") as file:
            encoding = "utf-16" if file.peek(2)[:2] in (BOM_UTF16_LE, BOM_UTF16_BE) else "utf-8-sig"
            text = io.TextIOWrapper(file, encoding, errors="replace")
            for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), 1):
                try:
                    if line.strip():
                        trace.add(json.loads(line))
                except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
                    if line.endswith("\n") or len(line) == LONGEST_LINE or not trace.counts:
                        raise InputError(f"{path}:{number}: this is no event of a trace from --trace") from None
                    trace.cut_short = True
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if not trace.counts:
        raise InputError(f"{path}: the trace holds no events")
    return trace
