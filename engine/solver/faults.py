"""What can go wrong through no fault of the input."""

import sys


class SolverError(RuntimeError):
    """The solver could not run, or failed before it found a schedule."""


def missing_prolog(detail: str) -> SolverError:
    command = "brew install swi-prolog" if sys.platform == "darwin" else "sudo apt-get install swi-prolog-nox"
    return SolverError(f"Slotwise needs SWI-Prolog and could not start it ({detail}). Install it with:\n  {command}")
