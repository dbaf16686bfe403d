"""Project scheduling files: PSPLIB, Patterson and ProGen/max."""

import re
from collections.abc import Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter

from .instances import Activity, Project, ProjectMode
from .numbers import LARGEST, FormatError, Line, Numbers, is_whole

PSPLIB_SECTIONS = ("PROJECT INFORMATION", "PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES")


def read_patterson(lines: Sequence[Line]) -> Project:
    numbers = Numbers(lines)
    count, resources = numbers.take("the number of activities", 1), numbers.take("the number of resources")
    capacities = numbers.take_many(resources, "a resource's capacity")
    activities = {}
    for number in range(1, count + 1):
        mode = _mode(numbers, number, resources)
        activities[number] = Activity(numbers.line, [mode], _successors(numbers, number, 1, count))
    numbers.finish(f"the {count} activities that the header announces")
    _refuse_cycles(activities)
    return Project(activities, capacities)


def like_patterson(lines: Sequence[Line]) -> float:
    """Whether a line of capacities, or a dummy activity behind them, follows the header."""
    words = [word for line in lines[:50] for word in line.words]
    if len(words) < 3 or not is_whole(words[1]) or len(words[1]) > 3:
        return 0
    resources = int(words[1])
    has_dummy = words[2 + resources : 3 + 2 * resources] == ["0"] * (resources + 1)
    return 1 if has_dummy else 0.6 * (len(lines) > 1 and len(lines[1].words) == resources)


def _mode(numbers: Numbers, activity: int, resources: int) -> ProjectMode:
    duration = numbers.take(f"the duration of activity {activity}")
    return ProjectMode(duration, numbers.take_many(resources, f"a demand of activity {activity}"))


def _successors(numbers: Numbers, activity: int, first: int, last: int) -> list[int]:
    count = numbers.take(f"the number of successors of activity {activity}")
    successors = numbers.take_many(count, f"a successor of activity {activity}", first, last)
    if activity in successors:
        raise FormatError(numbers.line, f"activity {activity} is its own successor")
    return successors


def _refuse_cycles(activities: dict[int, Activity]) -> None:
    try:
        TopologicalSorter({number: activity.successors for number, activity in activities.items()}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = ", ".join(map(str, cycle[:20]))
        raise FormatError(activities[max(cycle)].line, f"the successors form a cycle: {shown}") from None


def _read_modes(numbers: Numbers, mode_counts: dict[int, int], activities: dict[int, Activity], resources: int) -> None:
    """A line for each mode, where later modes may leave out the activity's number."""

    def mode(activity: int, index: int) -> ProjectMode:
        if index == 1 or numbers.left_on_line == resources + 3:
            numbers.take("the activity's number", activity, activity)
        numbers.take(f"the mode number of activity {activity}", index, index)
        return _mode(numbers, activity, resources)

    for activity, count in mode_counts.items():
        for index in range(1, count + 1):
            found = numbers.record(f"mode {index} of activity {activity}", partial(mode, activity, index))
            activities[activity].modes.append(found)


def is_psplib(lines: Sequence[Line]) -> bool:
    marks = ("file with basedata", "jobs (incl. supersource", "precedence relations")
    return any(line.text.lower().startswith(marks) for line in lines[:30])


def read_psplib(lines: Sequence[Line]) -> Project:
    count = _field(lines, "jobs", 1)
    renewable, budgets = _field(lines, "- renewable"), _field(lines, "- nonrenewable")
    _field(lines, "- doubly constrained", high=0, default=0)
    _field(lines, "projects", 1, 1, default=1)
    activities: dict[int, Activity] = {}
    mode_counts: dict[int, int] = {}

    def links(number: int) -> Activity:
        numbers.take("the activity's number", number, number)
        mode_counts[number] = numbers.take(f"the number of modes of activity {number}", 1)
        return Activity(numbers.line, successors=_successors(numbers, number, 1, count))

    numbers = _section(lines, "PRECEDENCE RELATIONS")
    for number in range(1, count + 1):
        activities[number] = numbers.record(f"activity {number}", partial(links, number))
    numbers.finish(f"the {count} activities that the header announces")
    _refuse_cycles(activities)

    numbers = _section(lines, "REQUESTS/DURATIONS")
    _read_modes(numbers, mode_counts, activities, renewable + budgets)
    numbers.finish("the last activity's modes")

    numbers = _section(lines, "RESOURCEAVAILABILITIES")
    amounts = numbers.take_many(renewable + budgets, "a resource's availability")
    numbers.finish(f"the {renewable + budgets} availabilities")

    if release := _release_date(lines):
        for activity in activities.values():
            activity.dates.append(f"release({release})")
    return Project(activities, amounts[:renewable], amounts[renewable:])


def _field(lines: Sequence[Line], label: str, low: int = 0, high: int = LARGEST, default: int | None = None) -> int:
    """The number on a header line such as `jobs (incl. supersource/sink ): 32`."""
    head = lines[:30]
    for line in head:
        name, colon, value = line.text.partition(":")
        if colon and name.lower().startswith(label):
            return Numbers([Line(line.number, value.split() or [""])]).take(f"`{label.lstrip('- ')}`", low, high)
    if default is None:
        raise FormatError(head[-1].number, f"the header has no line for `{label.lstrip('- ')}`")
    return default


def _is_title(line: Line, title: str) -> bool:
    return "".join(line.words).upper().startswith(title.replace(" ", ""))


def _section(lines: Sequence[Line], title: str) -> Numbers:
    """The rows of numbers under a title and its column headings."""
    start = next((index for index, line in enumerate(lines) if _is_title(line, title)), None)
    if start is None:
        raise FormatError(lines[-1].number, f"the file ends without the section {title}")
    rows: list[Line] = []
    for line in lines[start + 1 :]:
        if line.words[0].startswith("*") or any(_is_title(line, other) for other in PSPLIB_SECTIONS):
            break
        if rows or is_whole(line.words[0]):
            rows.append(line)
    if not rows:
        raise FormatError(lines[start].number, f"the section {title} has no numbers")
    return Numbers(rows, f"the section {title}")


def _release_date(lines: Sequence[Line]) -> int:
    if not any(_is_title(line, "PROJECT INFORMATION") for line in lines):
        return 0
    return _section(lines, "PROJECT INFORMATION").take_many(3, "the project's number, size and release date")[2]


def is_progen_max(lines: Sequence[Line]) -> bool:
    head = lines[0]
    return head.numeric and (len(head.words) == 4 or any("[" in line.text for line in lines[1:3]))


def read_progen_max(lines: Sequence[Line]) -> Project:
    header = Numbers(lines[:1], "the header")
    last = header.take("the number of activities") + 1
    renewable = header.take("the number of resources")
    budgets = 0 if header.exhausted else header.take("the number of non-renewable resources")
    if not header.exhausted:
        header.take("the number of doubly constrained resources", high=0)
    header.finish("the header's four numbers")
    numbers = Numbers([Line(line.number, re.findall(r"\[[^]]*]?|[^\s[]+", line.text)) for line in lines[1:]])
    mode_counts: dict[int, int] = {}

    def lag(activity: int) -> int:
        what = f"a time lag of activity {activity}"
        word = numbers.word(what)
        if not (word.startswith("[") and word.endswith("]")):
            raise FormatError(numbers.line, f"{what} must stand in brackets, not {word[:20]!r}")
        values = {numbers.number(value, what, -LARGEST, LARGEST) for value in word[1:-1].split() or [""]}
        if len(values) > 1:
            raise FormatError(numbers.line, "time lags that depend on the modes are not supported")
        return values.pop()

    def links(number: int) -> Activity:
        numbers.take("the activity's number", number, number)
        mode_counts[number] = numbers.take(f"the number of modes of activity {number}", 1)
        return Activity(numbers.line, lags=[(other, lag(number)) for other in _successors(numbers, number, 0, last)])

    activities = {n: numbers.record(f"activity {n}", partial(links, n)) for n in range(last + 1)}
    _read_modes(numbers, mode_counts, activities, renewable + budgets)
    amounts = numbers.take_many(renewable + budgets, "a resource's capacity")
    numbers.finish(f"the {renewable + budgets} capacities")
    source = activities[0]
    source.dates.append(f"deadline({max(mode.duration for mode in source.modes)})")  # it marks time 0
    return Project(activities, amounts[:renewable], amounts[renewable:])
