"""The process of a single run: a job comes in as a line of JSON, and its result goes out as one."""

import json
import os
import subprocess
import sys
import threading
from importlib.metadata import version
from platform import python_version
from typing import Any

from .. import __version__
from ..errors import InputError
from ..model import loads
from ..solver.bounding import bound
from ..solver.faults import SolverError
from ..solver.options import Options
from ..solver.solving import solve

LOST = ("worker_lost", "fault")


def main() -> None:
    job = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        result = _result(job)
    except (InputError, SolverError) as error:
        result = {"status": "crashed", "message": str(error)}
    print(json.dumps({**result, **_versions()}), flush=True)


def _end_with_parent() -> None:
    """The parent keeps the pipe open, so its end means that nobody waits for the result."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _result(job: dict[str, Any]) -> dict[str, Any]:
    problem, options = loads(job["text"]).problem, Options(**job["options"])
    if job["command"] == "solve":
        schedule = solve(problem, options)
        result = {"status": schedule.status, "objective": schedule.objective, "bound": schedule.bound, **schedule.stats}
    else:
        found = bound(problem, options)
        status = "infeasible" if found.bound is None else "bounded" if found.complete else "unknown"
        result = {"status": status, "bound": found.bound, **found.stats}
    if result.get("stopped") in LOST:
        result["status"] = "crashed"
    result["message"] = " ".join(result.pop("messages")) or None
    return result


def _versions() -> dict[str, str | None]:
    return {"slotwise": __version__, "python": python_version(), "pyswip": version("pyswip"), "swipl": _swipl_version()}


def _swipl_version() -> str | None:
    try:
        banner = subprocess.run(["swipl", "--version"], capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout
    except OSError:
        return None
    return next((word for word in banner.split() if word[0].isdigit()), None)


if __name__ == "__main__":
    main()
