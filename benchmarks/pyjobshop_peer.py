"""PyJobShop (CP-SAT) behind Slotwise's command line, for `compare.py --peer` on the public benchmark formats.

python benchmarks/pyjobshop_peer.py solve FILE --time-limit 60 --workers 2 --json -
"""

import argparse
import sys
import time
from pathlib import Path

import pyjobshop

import slotwise
from slotwise.errors import InputError
from slotwise.problem import Mode, Problem
from slotwise.schedule import Schedule, ScheduledTask, Status

STATUSES: dict[str, Status] = {"Optimal": "optimal", "Feasible": "feasible", "Infeasible": "infeasible"}


def is_plain(problem: Problem) -> bool:
    """Whether a model keeps to what the public formats can say."""
    modes = [mode for task in problem.tasks.values() for mode in task.modes]
    return (
        problem.objective == "makespan"
        and not (problem.orders or problem.state_resources)
        and not any(
            r.states or r.setups or r.first_setups or r.calendar is not None for r in problem.resources.values()
        )
        and not any(pool.exceptions or pool.idle for pool in problem.pools.values())
        and all(task.optional is None for task in problem.tasks.values())
        and all(mode.duration and mode.duration.low == mode.duration.high and not mode.produces for mode in modes)
        and all(isinstance(amount, int) for mode in modes for _, amount in mode.pools)
    )


def build(problem: Problem) -> tuple[pyjobshop.Model, list[Mode]]:
    model = pyjobshop.Model()
    resources = {name: model.add_machine() for name in problem.resources}
    resources |= {name: model.add_renewable(pool.capacity) for name, pool in problem.pools.items()}
    resources |= {name: model.add_consumable(budget.initial) for name, budget in problem.reservoirs.items()}
    tasks, modes = {}, []
    for name, task in problem.tasks.items():
        ends = [limit for limit in (task.deadline, problem.horizon, pyjobshop.MAX_VALUE) if limit is not None]
        tasks[name] = model.add_task(earliest_start=task.release, latest_end=min(ends))
        for mode in task.modes:
            held = [*((machine, 0) for machine in mode.resources), *mode.pools] if mode.duration.low else []
            demands = dict(mode.consumes)
            for resource, amount in held:
                demands[resource] = demands.get(resource, 0) + amount
            model.add_mode(tasks[name], [resources[key] for key in demands], mode.duration.low, [*demands.values()])
            modes.append(mode)

    def at_least(first: tuple[str, str], second: tuple[str, str], gap: int) -> None:
        getattr(model, f"add_{first[0]}_before_{second[0]}")(tasks[first[1]], tasks[second[1]], gap)

    for link in problem.distances:
        if link.low is not None:
            at_least(link.first, link.second, link.low)
        if link.high is not None:
            at_least(link.second, link.first, -link.high)
    model.set_objective(weight_makespan=1)
    return model, modes


def solve(problem: Problem, seconds: float, workers: int, first: bool) -> Schedule:
    started = time.monotonic()
    model, modes = build(problem)
    left = max(0.1, seconds - (time.monotonic() - started))
    result = model.solve(time_limit=left, display=False, num_workers=workers, stop_after_first_solution=first)
    status = STATUSES.get(result.status.value, "unknown")
    if status in ("infeasible", "unknown"):
        return Schedule(status)
    done = zip(problem.tasks, result.best.tasks, strict=True)
    tasks = [ScheduledTask(name, task.start, task.end, modes[task.mode].name) for name, task in done]
    return Schedule(status, round(result.objective), bound=round(result.lower_bound), tasks=tasks)


def main() -> None:
    started = time.monotonic()
    parser = argparse.ArgumentParser(description="Solve a public benchmark file with PyJobShop.")
    parser.add_argument("verb", choices=["solve"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--first", action="store_true")
    parser.add_argument("--json", choices=["-"], default="-")
    args = parser.parse_args()
    problem = slotwise.load(args.file).problem
    if not is_plain(problem):
        raise InputError(f"{args.file}: this peer takes only what the public formats can say")
    print(solve(problem, args.time_limit - (time.monotonic() - started), args.workers, args.first).to_json())


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
