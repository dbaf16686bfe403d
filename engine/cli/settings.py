"""List what `--set NAME=VALUE` can switch. A setting changes effort, never the meaning of a model."""

import argparse

from ..report.tables import Table
from ..solver.settings import SETTINGS
from .common import DONE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(args: argparse.Namespace) -> int:
    rows = [
        (name, setting.values[0], ", ".join(setting.values[1:]), setting.meaning) for name, setting in SETTINGS.items()
    ]
    print("\n".join(Table(("setting", "default", "or", "what it switches"), rows).lines()))
    return DONE
