"""Calendars as Prolog wants them: combined, cut at the horizon, and numbered so that equal ones are shared."""

from collections.abc import Iterable, Iterator

from ..problem import Periods, Pool, Problem
from .terms import pairs, term


class Calendars:
    def __init__(self, problem: Problem, horizon: int) -> None:
        self._always: Periods = ((0, horizon),) if horizon else ()
        self._not_idle = {name: _gaps(pool.idle, horizon) for name, pool in problem.pools.items() if pool.idle}
        self._numbers: dict[Periods, int] = {self._always: 0}
        self._by_identity: dict[frozenset[int], int] = {}  # spares hashing a long calendar for each of its users

    def number(self, calendars: Iterable[Periods | None] = (), pools: Iterable[str] = ()) -> int:
        """The calendar that is open when all of the problem's `calendars` are and none of the `pools` is idle."""
        parts = {id(part): part for part in (*calendars, *map(self._not_idle.get, pools)) if part is not None}
        identity = frozenset(parts)
        if identity not in self._by_identity:
            periods = self._always
            for part in parts.values():
                periods = tuple(_intersection(periods, part))
            self._by_identity[identity] = self._numbers.setdefault(periods, len(self._numbers))
        return self._by_identity[identity]

    def facts(self) -> Iterator[str]:
        return (term("calendar_periods", number, pairs(periods)) for periods, number in self._numbers.items())


def capacity_steps(pool: Pool, horizon: int) -> list[tuple[int, int]]:
    """The times at which a pool's capacity changes, from 0 on, each with the new capacity."""
    changes = {0: pool.capacity}
    for start, end, capacity in pool.exceptions:
        changes[start], changes[end] = capacity, pool.capacity
    steps: list[tuple[int, int]] = []
    for time, capacity in sorted(changes.items()):
        if not steps or (time < horizon and capacity != steps[-1][1]):
            steps.append((time, capacity))
    return steps


def _gaps(periods: Periods, horizon: int) -> Periods:
    starts, ends = [0, *(end for _, end in periods)], [*(start for start, _ in periods), horizon]
    return tuple((start, end) for start, end in zip(starts, ends, strict=True) if start < end)


def _intersection(first: Periods, second: Periods) -> Iterator[tuple[int, int]]:
    i = j = 0
    while i < len(first) and j < len(second):
        start, end = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if start < end:
            yield start, end
        if first[i][1] < second[j][1]:
            i += 1
        else:
            j += 1
