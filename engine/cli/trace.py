"""Count a trace's events, and plot the live model's size, the frontier and the cost."""

import argparse
from pathlib import Path

from ..experiments.charts import html_page
from ..experiments.traces import read_trace
from ..files import write_file
from .common import DONE, complain, protect


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.jsonl", help="written by solve --trace")
    parser.add_argument("--html", metavar="OUT", help="write the plots as a page that works offline")


def run(args: argparse.Namespace) -> int:
    protect(args, args.file, "the trace")
    trace = read_trace(args.file)
    if trace.cut_short:
        complain(f"{args.file}: warning: the last line is unfinished, and is left out")
    if args.html is not None:
        write_file(args.html, html_page(f"Trace {args.file.name}", trace.sections()))
    print("\n".join(trace.table().lines()))
    return DONE
