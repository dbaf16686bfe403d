"""Write the example models and plug-ins to a folder. A file that is already there is never overwritten."""

import argparse
from pathlib import Path

from ..files import make_folder, write_file
from ..locations import MODELS_FOLDER
from .common import DONE, complain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="made if it is not there")


def run(args: argparse.Namespace) -> int:
    for source in sorted(MODELS_FOLDER.rglob("*.pl")):
        target = Path(args.folder, source.relative_to(MODELS_FOLDER))
        content = source.read_bytes()
        if not target.exists():
            make_folder(target.parent)
            write_file(target, content)
        elif not target.is_file() or target.read_bytes() != content:
            complain(f"{target}: kept as it is; it differs from the example")
            continue
        print(target)
    return DONE
