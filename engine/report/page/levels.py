"""Quantities over time: stock, purchases, the use of pools and the levels of reservoirs."""

from collections import defaultdict
from typing import Any

from ...check.activities import Activities
from ...check.intervals import levels
from ...check.sharing import Steps, pool_capacity, pool_use, reservoir_levels
from ...problem import Problem
from ...schedule import Schedule
from ..listings import needed_times


def level_groups(problem: Problem, schedule: Schedule, known: Activities) -> list[dict[str, Any]]:
    in_stock, bought = _item_levels(schedule, known)
    reservoirs = []
    for name, steps in reservoir_levels(problem, known).items():
        highest = problem.reservoirs[name].max
        reservoirs.append(_series(name, steps, None if highest is None else [(0, highest)]))
    pools = [_series(name, use, pool_capacity(problem.pools[name])) for name, use in pool_use(problem, known).items()]
    stock = [_series(item, steps) for item, steps in sorted(in_stock.items(), key=lambda entry: -_peak(entry[1]))]
    stock += [_series(f"{item}, bought so far", steps) for item, steps in bought.items()]
    groups = {"Pool use": pools, "Stock": stock, "Reservoirs": reservoirs}
    return [{"title": title, "series": series} for title, series in groups.items() if series]


def _series(name: str, steps: Steps, limit: Steps | None = None) -> dict[str, Any]:
    return {"name": name, "steps": steps, "limit": limit}


def _peak(steps: Steps) -> int:
    return max(level for _, level in steps)


def _item_levels(schedule: Schedule, known: Activities) -> tuple[dict[str, Steps], dict[str, Steps]]:
    """Stock is what has been made and not yet taken. Purchases come just in time, so they are counted apart."""
    stock: defaultdict[str, Steps] = defaultdict(lambda: [(0, 0)])
    bought: defaultdict[str, Steps] = defaultdict(lambda: [(0, 0)])
    for batch in known.batches.values():
        for item, quantity in batch.outputs():
            stock[item].append((batch.row.end, quantity))
    needed = needed_times(schedule)
    for flow in schedule.flows:
        if flow.source in known.batches:
            stock[flow.item].append((needed[flow.target], -flow.quantity))
        else:
            bought[flow.item].append((needed[flow.target], flow.quantity))
    return (
        {item: levels(changes) for item, changes in stock.items()},
        {item: levels(changes) for item, changes in bought.items()},
    )
