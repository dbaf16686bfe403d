"""The Schedule class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, Self

from ..files import PathLike, write_file
from ..problem import Problem
from . import json_format
from .records import Batch, Delivery, Flow, Leftover, Rows, ScheduledTask, Segment

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def json_number(value: Fraction) -> int | float:
    """The JSON number nearest to an exact cost."""
    return value.numerator if value.denominator == 1 else float(value)


@dataclass(frozen=True, repr=False)
class Schedule:
    """The result of solving a model: what is made, moved and delivered when, and at what cost.

    `status` is `optimal`, `feasible`, `infeasible` or `unknown`; with the last two there are no rows.
    `bound` is a proved lower bound on the objective, or None.
    """

    status: Status = "feasible"
    objective: int | float | None = None
    cost: int | float | None = None
    bound: int | float | None = None
    batches: Sequence[Batch] = ()
    flows: Sequence[Flow] = ()
    surplus: Sequence[Leftover] = ()
    orders: Sequence[Delivery] = ()
    tasks: Sequence[ScheduledTask] = ()
    state_timelines: Mapping[str, Sequence[Segment]] = field(default_factory=dict, hash=False)
    stats: Mapping[str, Any] = field(default_factory=dict, compare=False)
    problem: Problem | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for name, kind in json_format.LISTS.items():
            object.__setattr__(self, name, Rows(getattr(self, name), kind))
        timelines = {name: Rows(segments, Segment) for name, segments in self.state_timelines.items()}
        object.__setattr__(self, "state_timelines", timelines)

    @property
    def found(self) -> bool:
        """Whether there is a schedule: the status is `optimal` or `feasible`."""
        return self.status in ("optimal", "feasible")

    @classmethod
    def from_json(cls, text: str, name: str = "<schedule>") -> Self:
        """Read a schedule from JSON text. Raises InputError, with `name` as the file, where it is malformed."""
        return cls(**json_format.decode(text, name))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a schedule from a JSON file. Raises InputError where it is missing or malformed."""
        from ..language.decoding import read_text

        return cls.from_json(read_text(path).text, str(path))

    def to_json(self) -> str:
        """The schedule as JSON text, one row a line."""
        return json_format.encode(self)

    def save(self, path: PathLike) -> None:
        """Write the schedule to a JSON file, whole or not at all."""
        write_file(path, self.to_json() + "\n")
