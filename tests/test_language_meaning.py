"""What facts mean together: defaults, wildcards, names, and the errors and warnings about them."""

import itertools
from datetime import datetime
from fractions import Fraction

import pytest

from slotwise.errors import ModelError
from slotwise.language.allen import RELATIONS
from slotwise.language.description import Description
from slotwise.problem import Amount, Counter, Dependency, Need, Range, State, Transition

PLANT = """horizon(100). resource(m). resource(n). pool(p, 3). purchase(s, x). order(o). demand(o, x, 1).
state(m, a, [duration(1)]). state(m, b, [duration(1), run(2..3)]). state(m, c, [duration(1)]).
task(t, [duration(1)]). state_resource(oven, [cold, warm, hot]). reservoir(cash, 5).
"""


def problem(text, base=PLANT):
    return Description.from_text(base + text).problem


def test_defaults():
    plant = problem("dependency(x, _, _). transition(m, a, b). order(late, [due(7)]).")
    assert plant.resources["m"].states["a"] == State("a", Range(1, 1))
    assert plant.resources["m"].transition("a", "b") == Transition()
    assert plant.dependency("x", "s", "o") == Dependency()
    assert plant.orders["late"].acceptable == 7
    assert plant.orders["o"].demands[0].range == Range(1, 1)
    assert plant.tasks["t"].family == "t"
    assert plant.objective == "cost"
    assert problem("task(t, [duration(1)]).", "").objective == "makespan"


def test_state_options_and_amounts():
    state = (
        problem(
            """state(n, s, [duration(2..sup), size(10..35, 10), idle_ratio(sup),
                         uses(p, 1), uses(p, 2), size_cost(1/3)]).
        input(n, s, x, 0.5). output(n, s, x, fixed(2))."""
        )
        .resources["n"]
        .states["s"]
    )
    assert (state.duration, state.size, state.idle_ratio) == (Range(2, None), Range(10, 35, 10), None)
    assert (state.uses, state.size_cost) == ({"p": 3}, Fraction(1, 3))
    assert (state.inputs, state.outputs) == ({"x": Amount(Fraction(1, 2))}, {"x": Amount(fixed=2)})


def test_sequence():
    machine = problem(
        """horizon(9). resource(m, [initial(b), final([a])]). state(m, a, [duration(1)]).
        state(m, b, [duration(1), run(2..3)]). counter(m, _, 4, a, [done(1)]). transition(m, a, a, [time(2)]).""",
        "",
    ).resources["m"]
    assert (machine.initial, machine.final) == (("b", 2), {"a"})
    assert machine.counters == (Counter(frozenset("b"), 4, "a", 1),)
    assert machine.changes_freely
    assert not problem("transition(m, _, _).").resources["m"].changes_freely


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ("[20..30, 0..10, 10..12, 5..5, 25..200]", ((0, 12), (20, 200))),
        ("[]", ()),
        ("[every(40, [0..10]), 10..15]", ((0, 15), (40, 50), (80, 90))),
        ("[every(40, [30..50])]", ((30, 50), (70, 90))),
        ("[every(10, [5..15])]", ((5, 105),)),
    ],
)
def test_periods(periods, expected):
    plant = problem(f"calendar(k, {periods}). resource(q, [calendar(k)]). pool(r, 1, [idle({periods})]).")
    assert plant.resources["q"].calendar == plant.pools["r"].idle == expected


def test_display_facts():
    plant = problem("time_unit(hour). start_date('2026-01-05 06:00').")
    assert (plant.time_unit, plant.start_date) == ("hour", datetime(2026, 1, 5, 6))


def test_a_mode_adds_to_its_task():
    fast, slow, never = (
        problem(
            """task(u, [duration(5), uses(m), uses(p, 1), cost(2), consumes(cash, 1), needs(oven, not([cold]))]).
        mode(u, fast, [duration(1..3), uses(m), uses(n), uses(p, profile([2, 0])), cost(0.5), consumes(cash, 3)]).
        mode(u, slow, [needs(oven, one_of([hot]))]). mode(u, 3, [uses(p, profile([1]))])."""
        )
        .tasks["u"]
        .modes
    )
    assert (fast.duration, fast.resources, fast.pools) == (Range(2, 2), ("m", "n"), (("p", (3, 1)),))
    assert (fast.cost, fast.consumes) == (Fraction(5, 2), {"cash": 4})
    assert slow.duration == Range(5, 5)
    assert slow.needs == (Need("oven", "within", ("warm", "hot")), Need("oven", "one_of", ("hot",), reported=True))
    assert (never.name, never.duration) == ("3", None)


def holding_relations(a, b):
    times = {("start", "t"): a[0], ("end", "t"): a[1], ("start", "u"): b[0], ("end", "u"): b[1]}
    for relation, distances in ALLEN.items():
        if all(times[d.second] - times[d.first] in Range(d.low, d.high) for d in distances):
            yield relation


ALLEN = {name: problem(f"task(u, [duration(1)]). allen(t, {name}, u).").distances for name in RELATIONS}


def test_exactly_one_allen_relation_holds_between_two_intervals():
    for a, b in itertools.product(itertools.combinations(range(5), 2), repeat=2):
        assert len(list(holding_relations(a, b))) == 1
    around = [(0, 1), (0, 2), (0, 3), (2, 3), (3, 4), (3, 5), (2, 5), (6, 7), (5, 7), (3, 7), (2, 7), (0, 7), (0, 5)]
    names = (
        "before meets overlaps starts during finishes equals after met_by overlapped_by started_by contains finished_by"
    )
    assert [next(holding_relations(a, (2, 5))) for a in around] == names.split()


def test_distances_may_be_negative_or_open():
    found = problem("distance(start(t), end(t), -5.. -2). distance(end(t), end(t), inf..sup).").distances
    assert [(distance.low, distance.high) for distance in found] == [(-5, -2), (None, None)]
    assert found[0].fact == "distance(start(t), end(t), -5.. -2)"


@pytest.mark.parametrize(
    "text",
    [
        "resource(m, []). horizon(100). order('o', [due(0)]). state(m, b, [run(2..3), size(1, 1), duration(1..1)]).",
        "state_resource(oven, [hot, warm, cold]).",
        "resource(1). resource('1'). resource(\"1\").",
        "purchase(s, y). calendar(m, []). state(n, a, [duration(2)]). mode(t, m). output(m, a, m, 1).",
        "transition(m, a, _, [time(1)]). transition(m, _, b, [time(1)]).",
        "transition(m, a, _, [time(1)]). transition(m, _, a, [time(2)]).",
        "transition(m, a, _, [time(1)]). transition(m, _, b, [time(2)]). transition(m, a, b).",
        "dependency(x, s, _, [delay(1)]). dependency(x, _, orders, [delay(2)]).",
        "dependency(x, s, _, [delay(1)]). dependency(x, _, o, [delay(2)]). dependency(x, s, orders).",
        "counter(m, [a], 2, c). counter(m, [a], 3, b).",
    ],
)
def test_legal(text):
    assert problem(text).horizon == 100


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("horizon(5).", "declared twice"),
        ("state(m, a, [duration(2)]).", "declared twice"),
        ("demand(o, x, 2).", "declared twice"),
        ("input(m, a, x, 1). input(m, a, x, 2).", "declared twice"),
        ("pool(m, 1).", "already a resource"),
        ("purchase(o, x).", "already an order"),
        ("reservoir(t, 1).", "already a task"),
        ("resource(orders).", "reserved"),
        ("transition(m, a, _, [time(1)]). transition(m, _, b, [time(2)]).", "tie for `a` to `b`"),
        ("dependency(x, m, _, [delay(1)]). dependency(x, _, m).", "tie for `m` to `m`"),
        ("dependency(x, m, _, [delay(1)]). dependency(x, _, n). dependency(x, m, orders).", "tie for `m` to `n`"),
        ("setup(m, red, _, 1). setup(m, _, blue, 2).", "tie for `red` to `blue`"),
        ("dependency(_, m, n).", "`_` cannot stand here"),
        ("first_setup(m, _, 1).", "`_` cannot stand here"),
        ("first_setup(oven, hot, 1).", "a state resource, not a resource"),
        ("dependency(x, o, m).", "an order, not a resource or supplier"),
        ("dependency(x, m, s).", "a supplier, not a resource or order"),
        ("dependency(x, orders, m).", "nothing flows out"),
        ("state(mm, a, [duration(1)]).", "did you mean `m`"),
        ("state(n, a).", "needs a duration"),
        ("state(n, a, [duration(0..3)]).", "at least 1"),
        ("state(n, a, [duration(1.5)]).", "whole number"),
        ("state(n, a, [duration(1), size(1..sup)]).", "finite"),
        ("state(n, a, [duration(1), size(1..5, 0)]).", "at least 1"),
        ("state(n, a, [duration(1), run(0)]).", "at least 1"),
        ("state(n, a, [duration(1), cost(-1)]).", "negative"),
        ("state(n, a, [duration(1), cost(1), cost(1)]).", "given twice"),
        ("state(n, a, [duration(1), uses(p)]).", "uses(Pool, N)"),
        ("state(n, a, [duration(1), calendar(k)]).", "no calendar `k`"),
        ("state(n, a, duration(1)).", "square brackets"),
        ("resource(q, [initial(a, 4)]). state(q, a, [duration(1), run(3)]).", "at most 3"),
        ("counter(m, [a, d], 2, c).", "no state `d` on `m`"),
        ("counter(m, _, 2, c, [done(3)]).", "limit is 2"),
        ("pool(q, 1, [capacity(0..5, 2), capacity(4..9, 3)]).", "overlap"),
        ("pool(q, 1_000_000_001).", "too large"),
        ("calendar(k, [5..2]).", "backwards"),
        ("calendar(k, [5]).", "expected a period"),
        ("calendar(k, [every(0, [0..1])]).", "at least 1"),
        ("dependency(x, _, _, [quantity(0..5)]).", "at least 1"),
        ("demand(o, y, 1, [alternative(x, 1)]).", "already stands"),
        ("demand(o, y, 1, [alternative(y, 1)]).", "already stands"),
        ("task(u).", "no duration"),
        ("task(u). mode(u, one, [duration(1)]). mode(u, two).", "mode `two` has no duration"),
        ("mode(t, one, [due(3)]).", "it belongs to `order` and `task`"),
        ("mode(t, one, [uses(p)]).", "uses(p, Amount)"),
        ("mode(t, one, [uses(m, 1)]).", "write `uses(m)`"),
        ("mode(t, one, [needs(oven, within([hott]))]).", "did you mean `hot`"),
        ("mode(t, one, [produces(p, 1)]).", "not a reservoir"),
        ("setup(oven, _, red, 1).", "no state `red`"),
        ("precedes(t, u).", "no task `u`"),
        ("distance(t, end(t), 0..1).", "start(Task)"),
        ("distance(end(t), end(t), -2.. -5).", "backwards"),
        ("allen(t, befor, t).", "did you mean `before`"),
        ("minimize(time).", "unknown objective"),
        ("start_date('5 January').", "expected a date"),
        ("machine(m).", "unknown fact"),
        ("precedes(t).", "precedes(A, B)"),
    ],
)
def test_illegal(text, words):
    with pytest.raises(ModelError) as caught:
        problem(text)
    (error,) = caught.value.errors
    assert error.line == 4
    assert words in f"{error.message}; {error.hint}"


@pytest.mark.parametrize("text", ["resource(m). state(m, a, [duration(1)]).", "calendar(k, [every(5, [0..1])])."])
def test_what_needs_a_horizon(text):
    with pytest.raises(ModelError, match="horizon"):
        problem(text, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("purchase(s, milk). demand(o, mlik, 1).", "nothing supplies `mlik`, which `o` orders; did you mean `milk`?"),
        ("dependency(x, s, m).", "no dependency lets `x` flow to `o`"),
        ("output(m, a, x, 1). dependency(x, m, _).", "no dependency lets `x` flow from `s`"),
        ("input(m, a, y, 1).", "`a` can never run"),
        ("output(m, a, whey, 1).", "can go nowhere"),
        ("output(m, a, x, 1). dependency(x, s, _).", "can go nowhere"),
        (
            "resource(q, [initial(a)]). state(q, a, [duration(1)]). state(q, b, [duration(1)]). transition(q, b, _).",
            "state `b` cannot be reached",
        ),
        ("state(n, a, [duration(101)]).", "longer than the horizon"),
        ("surplus(y).", "nothing gives or takes `y`"),
        ("transition(m, a, b, [time(5), max_gap(4)]).", "no time meets both"),
        ("order(q).", "asks for nothing"),
        ("order(q, [due(101)]). demand(q, x, 1).", "after the horizon"),
        ("demand(o, x, 1).", "counts once"),
        ("mode(t, one, [uses(p, profile([1, 1]))]).", "disagree"),
        ("setup(m, red, _, 1).", "no task has the family `red`"),
    ],
)
def test_warnings(text, words):
    (warning,) = Description.from_text(PLANT + text).warnings
    assert words in str(warning)
    assert str(warning).split(": ")[1] == "warning"


def test_no_warning_where_there_is_a_way():
    text = "output(m, a, whey, 1). surplus(_). demand(o, y, 1, [alternative(whey, 1)]). transition(m, a, b)."
    assert Description.from_text(PLANT + text).warnings == ()
