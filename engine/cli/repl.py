"""Open Python with Slotwise imported and a model loaded."""

import argparse
import code
import contextlib
import importlib
import sys

from .. import facts
from ..errors import InputError
from .common import add_model_arguments, load_model


class _Console(code.InteractiveConsole):
    def showtraceback(self) -> None:
        error = sys.exception()
        if isinstance(error, InputError):  # its message says everything; a traceback would only hide it
            self.write(f"{error}\n")
        else:
            super().showtraceback()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser, optional=True)


def run(args: argparse.Namespace) -> int:
    slotwise = importlib.import_module("..", __package__)
    model = slotwise.Model() if args.model is None else load_model(args)
    names = {"__name__": "__console__", "slotwise": slotwise, "Model": slotwise.Model, "f": facts, "model": model}
    banner = (
        f"model = {model!r}\n"
        "Also here: slotwise, Model, and f (slotwise.facts). Try `schedule = model.solve()` or `help(model)`.\n"
        "Tab completes; Ctrl-D leaves."
    )
    if sys.stdin.isatty():
        _complete_with_tab(names)
    _Console(names).interact(banner, exitmsg="")
    return 0


def _complete_with_tab(names: dict[str, object]) -> None:
    with contextlib.suppress(ImportError):  # some builds of Python have no readline
        import readline
        import rlcompleter

        readline.set_completer(rlcompleter.Completer(names).complete)
        is_libedit = "libedit" in (readline.__doc__ or "")
        readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
