"""Allen's thirteen relations between tasks A and B, as bounds on the distances of their end points."""

from typing import Literal

from ..problem import Distance, Point

_End = tuple[Literal["start", "end"], int]
_A_START: _End = ("start", 0)
_A_END: _End = ("end", 0)
_B_START: _End = ("start", 1)
_B_END: _End = ("end", 1)

_DIRECT = {
    "before": [(_A_END, "<", _B_START)],
    "meets": [(_A_END, "=", _B_START)],
    "overlaps": [(_A_START, "<", _B_START), (_B_START, "<", _A_END), (_A_END, "<", _B_END)],
    "starts": [(_A_START, "=", _B_START), (_A_END, "<", _B_END)],
    "during": [(_B_START, "<", _A_START), (_A_END, "<", _B_END)],
    "finishes": [(_B_START, "<", _A_START), (_A_END, "=", _B_END)],
    "equals": [(_A_START, "=", _B_START), (_A_END, "=", _B_END)],
}
_INVERSE = {
    "after": "before",
    "met_by": "meets",
    "overlapped_by": "overlaps",
    "started_by": "starts",
    "contains": "during",
    "finished_by": "finishes",
}
RELATIONS = (*_DIRECT, *_INVERSE)


def allen_distances(a: str, relation: str, b: str, fact: str) -> list[Distance]:
    tasks = (b, a) if relation in _INVERSE else (a, b)

    def point(end: _End) -> Point:
        return end[0], tasks[end[1]]

    return [
        Distance(point(first), point(second), 1 if sign == "<" else 0, None if sign == "<" else 0, fact)
        for first, sign, second in _DIRECT[_INVERSE.get(relation, relation)]
    ]
