"""Solving again from a given time on, with the past of an old schedule frozen."""

import time

from ..problem import Problem
from ..schedule import Schedule
from .options import Options
from .past import Past
from .solving import Audience, solve

_MOST_CONTRADICTIONS = 10


def replan(problem: Problem, old: Schedule, now: int, options: Options, audience: Audience | None = None) -> Schedule:
    past = Past(old, now)
    if contradictions := past.contradictions(problem):
        messages = [f"the past contradicts the model: {text}" for text in contradictions[:_MOST_CONTRADICTIONS]]
        if len(contradictions) > len(messages):
            messages.append(f"and in {len(contradictions) - len(messages)} more ways")
        stats = {"seconds": round(time.monotonic() - options.started, 3), "stopped": "proved", "messages": messages}
        return Schedule("infeasible", stats=stats, problem=problem)
    return solve(problem, options, audience, old, past)
