"""Print a benchmark file, or a model, as plain facts."""

import argparse
import sys

from ..files import write_file
from ..formats import FORMAT_NAMES, convert
from ..language.decoding import read_text
from ..language.description import Description
from .common import DONE, complain, protect


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a public benchmark file, or a model")
    parser.add_argument("-o", "--output", metavar="MODEL.pl", default="-", help="default: standard output")
    parser.add_argument("--format", help=f"{', '.join(FORMAT_NAMES)}; default: by content")
    parser.add_argument("--instance", type=int, metavar="N", help="of a file that holds several, from 1")


def run(args: argparse.Namespace) -> int:
    protect(args, args.file, "it")
    decoded = read_text(args.file)
    warnings: list[object] = [*decoded.warnings]
    facts = convert(decoded.text, args.file, args.format, args.instance, warnings.append)
    if facts is None:
        description = Description.from_file(args.file)
        facts, warnings = description.to_text(), [*description.warnings]
    for warning in warnings:
        complain(str(warning))
    if args.output == "-":
        sys.stdout.buffer.write(facts.encode())  # a model is UTF-8 whatever the locale
    else:
        write_file(args.output, facts)
    return DONE
