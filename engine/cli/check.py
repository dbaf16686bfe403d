"""Check a model, and a schedule against it."""

import argparse
from collections.abc import Sequence

from ..check import Violation, audit
from ..errors import printable
from ..problem import Problem
from ..report import listings
from ..report.terminal import contents, section
from ..report.text import counted, number
from ..schedule import Schedule
from .common import add_model_arguments, load_model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("schedule", metavar="SCHEDULE.json", nargs="?", help="without it, only the model is checked")


def run(args: argparse.Namespace) -> int:
    problem = load_model(args).problem
    if args.schedule is None:
        print(printable(f"{args.model} is a valid model: {_inventory(problem)}"))
        return 0
    schedule = Schedule.load(args.schedule)
    verdict = audit(problem, schedule)
    if verdict.violations:
        print(rejection(args.schedule, verdict.violations))
        return 1
    if verdict.cost_by_kind:
        print(section("Cost", listings.costs(verdict.cost_by_kind)), end="\n\n")
    objective = f"{problem.objective.replace('_', ' ')} {number(verdict.objective)}"
    print(printable(f"{args.schedule} is a valid schedule: {objective}; {contents(schedule)}"))
    return 0


def rejection(path: str, violations: Sequence[Violation]) -> str:
    lines = [*violations, f"{path} is not a valid schedule: {counted(len(violations), 'violation')}"]
    return "\n".join(map(printable, lines))


def _inventory(problem: Problem) -> str:
    counts = {
        "resource": len(problem.resources),
        "state": sum(len(resource.states) for resource in problem.resources.values()),
        "pool": len(problem.pools),
        "order": len(problem.orders),
        "task": len(problem.tasks),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count) or "nothing to schedule"
