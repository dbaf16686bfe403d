"""A schedule as text."""

from ..check import audit
from ..problem import Problem
from ..schedule import Schedule
from . import listings
from .tables import Table
from .text import Clock, counted, number

_NO_SCHEDULE = {
    "infeasible": "infeasible: no schedule meets every rule of the model",
    "unknown": "unknown: no schedule was found, and none was ruled out",
}


def summary(problem: Problem, schedule: Schedule) -> str:
    """Orders, runs of batches, tasks and costs. The verdict comes last, where it stays in sight."""
    if not schedule.found:
        return headline(problem, schedule)
    clock = Clock(problem)
    cost_by_kind = audit(problem, schedule).cost_by_kind
    sections = [
        section(title, table.dated(clock))
        for title, table in (
            ("Orders", listings.orders(problem, schedule)),
            ("Runs", listings.runs(problem, schedule)),
            ("Tasks", listings.tasks(problem, schedule)),
        )
        if table
    ]
    if cost_by_kind:
        sections.append(section("Cost", listings.costs(cost_by_kind)))
    return "\n\n".join([*sections, headline(problem, schedule)])


def section(title: str, table: Table) -> str:
    table = table.without_empty_columns()
    heading, *rows = table.lines()
    return "\n  ".join([title, heading.replace("_", " "), *rows])


def headline(problem: Problem | None, schedule: Schedule) -> str:
    """Such as `feasible: cost 531, bound 480 (gap 9.6%); 12 batches, 2 orders`."""
    if not schedule.found:
        proved = "" if schedule.bound is None else f"; bound {number(schedule.bound)}"
        return _NO_SCHEDULE[schedule.status] + proved
    minimised = problem.objective.replace("_", " ") if problem else "objective"
    figures = []
    if schedule.objective is not None:
        figures.append(f"{minimised} {number(schedule.objective)}")
    if schedule.bound is not None and (share := gap(schedule)):
        figures.append(f"bound {number(schedule.bound)} (gap {share:.1%})")
    if schedule.cost and (schedule.objective is None or (problem and minimised != "cost")):
        figures.append(f"cost {number(schedule.cost)}")
    parts = ", ".join(figures), contents(schedule)
    return f"{schedule.status}: {'; '.join(filter(None, parts))}"


def gap(schedule: Schedule) -> float | None:
    """The share of the objective that a better schedule might still save."""
    if schedule.bound is None or not schedule.objective:
        return None
    return max(1 - schedule.bound / schedule.objective, 0)


def contents(schedule: Schedule) -> str:
    counts = [
        counted(len(rows), *noun)
        for rows, noun in (
            (schedule.batches, ("batch", "batches")),
            (schedule.tasks, ("task",)),
            (schedule.orders, ("order",)),
        )
        if rows
    ]
    return ", ".join(counts) or "nothing to do"
