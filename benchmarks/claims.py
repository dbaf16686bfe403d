"""Reruns every experiment of docs/claims.md, and prints the tables as Markdown.

python benchmarks/claims.py [--out DIR] [--only NAME]
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLANS = {path.stem: path for path in sorted((HERE / "plans").glob("*.toml"))}
TRANSITIONS = "transitions"


def tables(name: str, folder: Path, jobs: int) -> str:
    if name == TRANSITIONS:
        done = subprocess.run(["swipl", HERE / "transitions.pl"], stdout=subprocess.PIPE, text=True, check=True)
        return f"# The three models of transitions\n\n{done.stdout}"
    command = [sys.executable, "-m", "slotwise", "experiment", PLANS[name], "--out", folder / name, "--jobs", str(jobs)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return (folder / name / "report.md").read_text(encoding="utf-8")


def main() -> None:
    names = [TRANSITIONS, *PLANS]
    parser = argparse.ArgumentParser(description="Measure the papers' claims.")
    parser.add_argument("--out", type=Path, metavar="DIR", help="keep rows and plots here; a second call resumes")
    parser.add_argument("--only", choices=names, action="append", help="may be repeated")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="runs side by side")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.only or names:
            print(re.sub(r"(?m)^#", "##", tables(name, args.out or Path(scratch), args.jobs)), flush=True)


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(str(error))
