"""Doing runs on a Dask cluster, which shares no files with this machine."""

import logging
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import CancelledError
from importlib import import_module
from typing import Any

from ..errors import InputError
from .execution import crash, execute, row
from .journal import Row
from .plan import Run

CONNECT_SECONDS = 10


def run_on_cluster(
    runs: Sequence[Run], texts: Mapping[str, str], address: str, tell: Callable[[str], object]
) -> Generator[Row, None, None]:
    """The rows, in the order in which their runs end. Dask gives a lost worker's runs to the others."""
    try:
        dask = import_module("distributed")
    except ImportError:
        raise InputError("--cluster needs Dask: pip install 'slotwise[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{address}: cannot reach a Dask scheduler there: {error}") from None
    with client:
        if not client.nthreads():
            tell(f"{address}: waiting for a worker to join")
        # Each text is sent once, as a task: scattered data would be lost with the worker that holds it.
        sent = {name: client.submit(str, texts[name]) for name in {run.model for run in runs}}
        pending = {client.submit(execute, run, sent[run.model], pure=False): run for run in runs}
        for future in dask.as_completed(list(pending), loop=client.loop):
            yield _outcome(dask, future, pending.pop(future), address)
            future.release()


def _outcome(dask: Any, future: Any, run: Run, address: str) -> Row:
    try:
        return dict(future.result())
    except dask.KilledWorker:
        return row(run, crash("every Dask worker that tried it died"))
    except (CancelledError, OSError) as error:
        raise InputError(f"{address}: lost the cluster ({error}); run the same command to resume") from None
    except Exception as error:  # whatever the cluster's own Python raised; no fault of the run's
        raise InputError(f"{address}: the cluster cannot run Slotwise; is it installed there? {error!r}") from None
