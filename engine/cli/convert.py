"""Print a benchmark file, or a model, as plain facts."""

import argparse
import sys

from ..files import write_file
from ..formats import FORMAT_NAMES, convert
from ..language.decoding import read_text
from ..language.description import Description


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a public benchmark file, or a model")
    parser.add_argument("-o", "--output", metavar="MODEL.pl", default="-", help="default: standard output")
    parser.add_argument("--format", help=f"{', '.join(FORMAT_NAMES)}; default: by content")
    parser.add_argument("--instance", type=int, metavar="N", help="of a file that holds several, from 1")


def run(args: argparse.Namespace) -> int:
    decoded = read_text(args.file)
    warnings: list[object] = [*decoded.warnings]
    facts = convert(decoded.text, args.file, args.format, args.instance, warnings.append)
    if facts is None:
        description = Description.from_file(args.file)
        facts, warnings = description.to_text(), [*description.warnings]
    for warning in warnings:
        print(warning, file=sys.stderr)
    if args.output == "-":
        sys.stdout.write(facts)
    else:
        write_file(args.output, facts)
    return 0
