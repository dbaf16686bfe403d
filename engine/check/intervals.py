"""Sets of instants as half-open periods. The work follows the number of periods, never their length."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

Period = tuple[int, int]
_END = itemgetter(1)


def inside(periods: Sequence[Period], calendar: Sequence[Period] | None) -> Sequence[Period]:
    """The parts of sorted periods that lie in a calendar, where None is always."""
    if calendar is None:
        return periods
    parts = []
    for start, end in periods:
        index = bisect_right(calendar, start, key=_END)
        while index < len(calendar) and calendar[index][0] < end:
            opens, closes = calendar[index]
            parts.append((max(start, opens), min(end, closes)))
            index += 1
    return parts


def outside(periods: Sequence[Period], calendar: Sequence[Period]) -> Sequence[Period]:
    """The parts of sorted periods that do not lie in a calendar."""
    if not calendar:
        return periods
    parts = []
    for start, end in periods:
        for opens, closes in inside([(start, end)], calendar):
            if start < opens:
                parts.append((start, opens))
            start = closes
        if start < end:
            parts.append((start, end))
    return parts


def union(periods: Iterable[Period]) -> list[Period]:
    """The same instants, as sorted periods that neither overlap nor touch."""
    merged: list[Period] = []
    for start, end in sorted(periods):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return merged


def length(periods: Iterable[Period]) -> int:
    return sum([end - start for start, end in periods])


def levels(changes: Iterable[tuple[int, int]], initial: int = 0) -> list[tuple[int, int]]:
    """From (time, change) pairs, the level after all changes of each of those times, in order."""
    level_at = {}
    level = initial
    for time, change in sorted(changes):
        level += change
        level_at[time] = level
    return list(level_at.items())
