"""The options of a solve, checked once for the command line and for Python."""

import math
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from ..files import PathLike, check_writable
from .settings import checked_settings

DEFAULT_SECONDS = 10
MOST_DEFAULT_WORKERS = 8
MOST_WORKERS = 256
_OPEN_FILES = "/dev/stdin", "/dev/stdout", "/dev/fd/", "/proc/self/"


@dataclass(frozen=True)
class Options:
    time_limit: float | None = None
    first: bool = False
    workers: int | None = None
    seed: int = 0
    node_limit: int | None = None
    memory_limit: float | None = None  # MB
    settings: Mapping[str, object] = field(default_factory=dict)
    plugins: Sequence[PathLike] = ()
    trace: PathLike | None = None
    started: float = field(default_factory=time.monotonic)  # the time limit counts from here

    def __post_init__(self) -> None:
        _check_number("the time limit", self.time_limit, (int, float), 0)
        _check_number("the number of workers", self.workers, (int,), 1, MOST_WORKERS)
        _check_number("the seed", self.seed, (int,), -(10**30), 10**30)
        _check_number("the node limit", self.node_limit, (int,), 0, 10**18)
        _check_number("the memory limit, in MB,", self.memory_limit, (int, float), 1, 10**9)
        object.__setattr__(self, "settings", checked_settings(self.settings or {}))
        if isinstance(self.plugins, str | os.PathLike):
            object.__setattr__(self, "plugins", [self.plugins])
        for plugin in self.plugins:
            if not os.path.isfile(plugin):
                cause = "it is a folder" if os.path.isdir(plugin) else "there is no such file"
                raise InputError(f"{plugin}: cannot load the plug-in: {cause}")
        if self.trace is not None:
            # A worker writes the trace, and its open files are not ours.
            if self.trace == "-" or os.path.abspath(self.trace).startswith(_OPEN_FILES):
                raise InputError(f"{self.trace}: cannot write a trace there; name a file, or a named pipe")
            check_writable(self.trace)

    @property
    def seconds(self) -> float:
        """A node limit replaces the default time limit, which would keep the run from repeating."""
        if self.time_limit is not None:
            return self.time_limit
        return DEFAULT_SECONDS if self.node_limit is None else math.inf

    @property
    def ends(self) -> float:
        return self.started + self.seconds

    @property
    def worker_count(self) -> int:
        if self.workers is not None:
            return self.workers
        if self.node_limit is not None or self.trace is not None:
            return 1
        return min(usable_cores(), MOST_DEFAULT_WORKERS)


def usable_cores() -> int:
    """The cores that this process may run on, and that its container's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        with open("/sys/fs/cgroup/cpu.max") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):
        return cores
    return min(cores, math.ceil(quota / period))


def _check_number(name: str, value: object, kinds: tuple[type, ...], low: float, high: float = math.inf) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, int | float) or not isinstance(value, kinds) or value != value:
        raise InputError(f"{name} must be a {'number' if float in kinds else 'whole number'}, not {value!r}")
    if not low <= value <= high:
        raise InputError(f"{name} must be {f'at least {low}' if value < low else f'at most {high}'}, not {value}")
