"""How much memory a process holds, and how much there is."""

import os
import subprocess
from pathlib import Path

MB = 1 << 20


def resident_mb(pid: int) -> float:
    """0 for a process that has ended."""
    try:
        if os.path.exists("/proc/self/statm"):
            return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / MB
        return int(subprocess.run(["ps", "-o", "rss=", "-p", str(pid)], capture_output=True).stdout) / 1024
    except (OSError, ValueError):
        return 0


def physical_mb() -> float:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / MB
