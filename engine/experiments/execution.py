"""Doing runs on this machine, each in a process of its own so that a crash costs one row."""

import json
import signal
import subprocess
import sys
import tempfile
from collections.abc import Generator, Mapping, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from .journal import Row
from .plan import Plugin, Run

GRACE_SECONDS = 120  # beyond twice the time limit, before a run counts as hung


def run_locally(runs: Sequence[Run], texts: Mapping[str, str], jobs: int) -> Generator[Row, None, None]:
    """The rows, in the order in which their runs end."""
    with ThreadPool(jobs) as pool:  # its threads, unlike an executor's, do not hold up Ctrl-C
        yield from pool.imap_unordered(lambda run: execute(run, texts[run.model]), runs)


def execute(run: Run, text: str) -> Row:
    """Needs no file of the machine that the plan is on."""
    with ExitStack() as copies:
        plugins = [_at_hand(plugin, copies) for plugin in run.variant.plugins]
        options = {**run.limits, "seed": run.seed, "settings": run.variant.settings, "plugins": plugins}
        return row(run, _trial({"command": run.command, "text": text, "options": options}, run.limits["time_limit"]))


def row(run: Run, result: Mapping[str, Any]) -> Row:
    identity = {"run": run.key, "model": run.model, "variant": run.variant.name, "seed": run.seed}
    return {**identity, **result, "settings": run.variant.settings, "model_hash": run.model_hash}


def crash(message: str) -> dict[str, Any]:
    return {"status": "crashed", "message": message}


def _at_hand(plugin: Plugin, copies: ExitStack) -> str:
    """The plug-in's own file where this machine has it, so that its neighbours load; else a copy."""
    with suppress(OSError, UnicodeError):
        if Path(plugin.path).read_text(encoding="utf-8-sig") == plugin.text:
            return plugin.path
    copy = Path(copies.enter_context(tempfile.TemporaryDirectory())) / Path(plugin.path).name
    copy.write_text(plugin.text, encoding="utf-8")
    return str(copy)


def _trial(job: Mapping[str, Any], time_limit: float | None) -> dict[str, Any]:
    command = [sys.executable, "-P", "-m", f"{__package__}.trial"]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        # In a session of its own Ctrl-C cannot cut the run short, which would pass for a result.
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=errors, start_new_session=True)
        assert process.stdin is not None
        try:
            with suppress(BrokenPipeError):
                process.stdin.write(json.dumps(job).encode() + b"\n")
                process.stdin.flush()
            process.wait(None if time_limit is None else 2 * time_limit + GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            return crash("it ran far beyond its time limit, and was ended")
        finally:
            process.kill()
            process.wait()
            with suppress(BrokenPipeError):
                process.stdin.close()
        output.seek(0)
        errors.seek(0)
        with suppress(ValueError, IndexError):
            return dict(json.loads(output.read().splitlines()[-1]))
        return crash(_cause(process.returncode, errors.read().decode(errors="replace")))


def _cause(status: int, errors: str) -> str:
    if status < 0:
        return f"its process was ended by a signal: {signal.strsignal(-status)}"
    return f"its process ended with status {status}: {(errors.strip().splitlines() or ['no message'])[-1]}"
