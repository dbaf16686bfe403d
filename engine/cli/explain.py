"""Say which restrictions conflict and what would help or, if there is a schedule, what holds its orders up."""

import argparse

from ..explain import DEFAULT_SECONDS, Explanation, explain
from . import common
from .searching import add_limit_arguments, load_model_in_time, options_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_model_arguments(parser)
    add_limit_arguments(parser, DEFAULT_SECONDS)
    parser.set_defaults(time_limit=DEFAULT_SECONDS)
    common.add_json_argument(parser, "the explanation")


def run(args: argparse.Namespace) -> int:
    options = options_from(args)
    common.check_targets(args)
    model = load_model_in_time(args, options)
    explanation = Explanation("unknown") if model is None else explain(model, options)
    common.write_json(args.json, explanation.to_json())
    if args.json != "-":
        print(explanation)
    return common.exit_status(explanation.status)
