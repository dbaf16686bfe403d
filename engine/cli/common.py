"""What several verbs share: exit statuses, reading the model, and writing JSON."""

import argparse
import os
import sys
from typing import TYPE_CHECKING

from ..errors import InputError, printable
from ..files import check_writable, write_file

if TYPE_CHECKING:
    from ..model import Model

DONE, INFEASIBLE, BAD_INPUT, NOTHING_FOUND, FAULT = 0, 1, 2, 3, 70
INTERRUPTED, BROKEN_PIPE = 130, 141  # as shells report these signals


def exit_status(status: str) -> int:
    return {"infeasible": INFEASIBLE, "unknown": NOTHING_FOUND}.get(status, DONE)


def complain(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def add_model_arguments(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "model", metavar="MODEL", nargs="?" if optional else None, help="a file of facts, or a public benchmark file"
    )
    parser.add_argument("--format", help="the format of a benchmark file; default: by content")
    parser.add_argument("--instance", type=int, metavar="N", help="of a file that holds several, from 1")


def load_model(args: argparse.Namespace) -> "Model":
    """Prints the model's warnings."""
    from ..model import load

    model = load(args.model, args.format, args.instance)
    for warning in model.warnings:
        print(warning, file=sys.stderr)
    return model


def add_json_argument(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--json", metavar="FILE", help=f"write {what} as JSON; with -, print that and nothing else")


def is_same_file(first: str | None, second: str | None) -> bool:
    try:
        return first is not None and second is not None and os.path.isfile(first) and os.path.samefile(first, second)
    except OSError:
        return False


def check_targets(args: argparse.Namespace) -> None:
    """Refuse before the search, not after it, a result that could not be written or would destroy the model."""
    for flag in "json", "trace", "html", "xlsx":
        if is_same_file(getattr(args, flag, None), args.model):
            raise InputError(f"{args.model}: --{flag} would overwrite the model; name another file")
        if flag != "json" and is_same_file(getattr(args, flag, None), getattr(args, "old", None)):
            raise InputError(f"{args.old}: --{flag} would overwrite the old schedule; name another file")
    if args.json not in (None, "-"):
        check_writable(args.json)


def write_json(target: str | None, text: str) -> None:
    if target == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(f"{text}\n".encode())  # JSON is UTF-8 whatever the locale
    elif target is not None:
        write_file(target, text + "\n")
