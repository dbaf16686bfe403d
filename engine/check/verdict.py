"""All rules together, and the figures that a schedule claims."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ..errors import InputError
from ..problem import Problem, setup_time
from ..schedule import Schedule, json_number
from .activities import Activities, recognise
from .batches import check_batches
from .findings import Findings, Violation
from .flows import check_items, received_by
from .orders import check_orders
from .sharing import check_sharing
from .states import check_states
from .tasks import check_tasks


@dataclass(frozen=True)
class Audit:
    """What a schedule breaks, and what it really costs. Kinds that cost nothing are left out."""

    violations: list[Violation]
    cost: Fraction
    objective: Fraction
    cost_by_kind: Mapping[str, Fraction]

    def applied_to(self, schedule: Schedule) -> Schedule:
        """The schedule with its real cost and objective, which a file may leave out."""
        return replace(schedule, cost=json_number(self.cost), objective=json_number(self.objective))


def audit(problem: Problem, schedule: Schedule) -> Audit:
    """Check a schedule against every rule, and its cost, objective and bound where it states them."""
    findings = Findings()
    if not schedule.found:
        findings.broken("status", f"there is no schedule: the status is `{schedule.status}`")
        return Audit(findings.violations, Fraction(0), Fraction(0), {})
    known = recognise(problem, schedule, findings)
    received = received_by(schedule)
    check_batches(problem, known, findings)
    check_tasks(problem, schedule, known, findings)
    check_sharing(problem, known, findings)
    check_states(problem, schedule, known, findings)
    check_items(problem, schedule, known, received, findings)
    check_orders(problem, schedule, received, findings)
    cost_by_kind = findings.cost_by_kind()
    cost = sum(cost_by_kind.values(), Fraction(0))
    objective = _objective(problem, known, cost)
    _check_claims(problem, schedule, cost, objective, findings)
    return Audit(findings.violations, cost, objective, cost_by_kind)


def audited(schedule: Schedule) -> tuple[Problem, Audit]:
    """The problem that a schedule knows, and its audit. Raises InputError unless it is a valid schedule of it."""
    if schedule.problem is None:
        raise InputError("this schedule does not know its model: read it with Schedule.load(path, model)")
    verdict = audit(schedule.problem, schedule)
    if verdict.violations:
        raise InputError(("not a valid schedule of its model: " if schedule.found else "") + verdict.violations[0])
    return schedule.problem, verdict


def _objective(problem: Problem, known: Activities, cost: Fraction) -> Fraction:
    if problem.objective == "cost":
        return cost
    if problem.objective == "makespan":
        ends = [batch.row.end for batch in known.batches.values()] + [task.row.end for task in known.tasks.values()]
        return Fraction(max(ends, default=0))
    cycles = [
        tasks[-1].row.end
        - tasks[0].row.start
        + setup_time(problem.resources[name].setups, tasks[-1].task.family, tasks[0].task.family)
        for name, tasks in known.tasks_on.items()
    ]
    return Fraction(max(cycles, default=0))


def _check_claims(
    problem: Problem, schedule: Schedule, cost: Fraction, objective: Fraction, findings: Findings
) -> None:
    if schedule.cost is not None and not _agrees(schedule.cost, cost):
        findings.broken("cost", f"the schedule states a cost of {schedule.cost}, but it costs {json_number(cost)}")
    actual = f"its {problem.objective} is {json_number(objective)}"
    if schedule.objective is not None and not _agrees(schedule.objective, objective):
        findings.broken("objective", f"the schedule states an objective of {schedule.objective}, but {actual}")
    if schedule.bound is not None and schedule.bound > objective and not _agrees(schedule.bound, objective):
        findings.broken("bound", f"the schedule states a lower bound of {schedule.bound}, but {actual}")


def _agrees(claimed: int | float, exact: Fraction) -> bool:
    """Allows for a writer that added its costs up in floating point."""
    return claimed == exact or (isinstance(claimed, float) and math.isclose(claimed, exact, rel_tol=1e-11))
