"""Why a model has no schedule, or what holds an order up, found by asking the solver yes-or-no questions."""

from .explaining import DEFAULT_SECONDS, conflict_with_past, explain
from .explanation import Explanation

__all__ = ["DEFAULT_SECONDS", "Explanation", "conflict_with_past", "explain"]
