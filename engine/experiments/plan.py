"""An experiment's plan, read from TOML and spelled out as runs."""

import glob
import hashlib
import json
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

from ..errors import InputError
from ..language.decoding import read_text
from ..model import load
from ..solver.options import DEFAULT_SECONDS, Options
from ..solver.settings import checked_settings

LIMITS = ("time_limit", "node_limit", "memory_limit", "workers", "first")
KEYS = ("title", "command", "models", "seeds", "settings", "variants", "plugins", "measures", *LIMITS)
DEFAULT_MEASURES = ("objective", "seconds", "nodes", "peak_memory_mb")
MOST_RUNS = 1_000_000
Checked = TypeVar("Checked")


@dataclass(frozen=True)
class Plugin:
    path: str
    text: str


@dataclass(frozen=True)
class Variant:
    name: str
    settings: Mapping[str, str]
    plugins: tuple[Plugin, ...]


@dataclass(frozen=True)
class Run:
    """All that one run needs, but for its model's text."""

    command: str
    model: str
    model_hash: str
    variant: Variant
    seed: int
    limits: Mapping[str, Any]

    @property
    def key(self) -> str:
        """Changes with whatever could change the result, but not when the plan's folder moves."""
        identity = asdict(self)
        identity["variant"]["plugins"] = [plugin.text for plugin in self.variant.plugins]
        return _digest(json.dumps(identity, sort_keys=True))[:16]


@dataclass(frozen=True)
class Plan:
    title: str
    measures: tuple[str, ...]
    texts: Mapping[str, str]  # each model as plain facts
    runs: tuple[Run, ...]


def read_plan(path: Path) -> Plan:
    """Reads a plan with its models and plug-ins, so that a mistake shows before the first run. Raises InputError."""
    return _Reader(path).plan()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _natural_order(name: str) -> list[str | int]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", name))]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_text(path).text
        try:
            self.table = tomllib.loads(self.text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is not valid TOML: {error}") from None

    def plan(self) -> Plan:
        for key in self.table:
            if key not in KEYS:
                hints = [f"did you mean `{close}`?" for close in get_close_matches(key, KEYS, 1)]
                raise self.error(key, f"no key `{key}`; {hints[0] if hints else 'the keys are ' + ', '.join(KEYS)}")
        command = self.table.get("command", "solve")
        if command not in ("solve", "bound"):
            raise self.error("command", "`command` is `solve` or `bound`")
        seeds = self.values("seeds", self.table.get("seeds", 0), int)
        limits = {key: self.table[key] for key in LIMITS if key in self.table}
        for key in limits:
            self.checked(key, partial(Options, **{key: limits[key]}))
        for seed in seeds:
            self.checked("seeds", partial(Options, seed=seed))
        if not isinstance(limits.get("first", False), bool):
            raise self.error("first", "`first` is true or false")
        limits = {"workers": 1, "time_limit": None if "node_limit" in limits else DEFAULT_SECONDS, **limits}
        default_measures = ["bound", "seconds"] if command == "bound" else [*DEFAULT_MEASURES]
        measures = self.values("measures", self.table.get("measures", default_measures), str)
        variants, texts = self.variants(), self.models()
        if len(texts) * len(variants) * len(seeds) > MOST_RUNS:
            raise InputError(f"{self.path}: a plan may have at most {MOST_RUNS:,} runs")
        hashes = {name: _digest(text) for name, text in texts.items()}
        runs = (
            Run(command, m, hashes[m], variant, seed, limits) for seed, m, variant in product(seeds, texts, variants)
        )
        return Plan(str(self.table.get("title", self.path.stem)), tuple(measures), texts, tuple(runs))

    def error(self, key: str, message: str) -> InputError:
        """An error at the first line that sets `key`."""
        found = re.search(rf"""(?m)(^[ \t]*|[\[{{,.][ \t]*)["']?{re.escape(key)}["']?[ \t]*[=\]]""", self.text)
        line = "" if found is None else ":" + str(self.text.count("\n", 0, found.end()) + 1)
        return InputError(f"{self.path}{line}: {message}")

    def checked(self, key: str, check: Callable[[], Checked]) -> Checked:
        try:
            return check()
        except InputError as error:
            raise self.error(key, str(error)) from None

    def values(self, key: str, given: Any, kind: type[Checked]) -> list[Checked]:
        values = _listed(given)
        if not values or not all(type(value) is kind for value in values):
            raise self.error(key, f"`{key}` is a list of one or more {'strings' if kind is str else 'whole numbers'}")
        return list(dict.fromkeys(values))

    def subtable(self, parent: Mapping[str, Any], key: str) -> dict[str, Any]:
        found = parent.get(key, {})
        if not isinstance(found, dict):
            raise self.error(key, f"`{key}` is a table")
        return dict(found)

    def models(self) -> dict[str, str]:
        if "models" not in self.table:
            raise InputError(f'{self.path}: the plan names no models; add a line such as models = ["*.pl"]')
        names: list[str] = []
        for pattern in self.values("models", self.table["models"], str):
            is_literal = (self.path.parent / pattern).exists()
            matches = [pattern] if is_literal else glob.glob(pattern, root_dir=self.path.parent, recursive=True)
            if not matches:
                raise self.error("models", f"no file matches `{pattern}` (paths are relative to the plan)")
            names += sorted(matches, key=_natural_order)
        return {name: load(self.path.parent / name).to_text() for name in dict.fromkeys(names)}

    def plugins(self, given: Any) -> Iterator[Plugin]:
        for name in self.values("plugins", given, str) if given != [] else []:
            path = (self.path.parent / name).absolute()
            yield Plugin(str(path), self.checked("plugins", partial(read_text, path)).text)

    def variants(self) -> list[Variant]:
        """Each named variant with each combination of the settings' values."""
        named, grid = self.subtable(self.table, "variants"), self.subtable(self.table, "settings")
        shared_plugins = tuple(self.plugins(self.table.get("plugins", [])))
        variants = []
        for name in named or [""]:
            own = self.subtable(named, name)
            plugins = (*shared_plugins, *self.plugins(own.pop("plugins", [])))
            choices = {key: self.choices(key, _listed(value)) for key, value in (grid | own).items()}
            for values in product(*choices.values()):
                settings = dict(zip(choices, values, strict=True))
                varied = [f"{key}={value}" for key, value in settings.items() if len(choices[key]) > 1]
                variants.append(Variant(" ".join(filter(None, [name, *varied])) or "default", settings, plugins))
        return variants

    def choices(self, setting: str, values: Iterable[object]) -> list[str]:
        checked = [self.checked(setting, partial(checked_settings, {setting: value}))[setting] for value in values]
        if not checked:
            raise self.error(setting, f"`{setting}` has no value")
        return list(dict.fromkeys(checked))
