"""The engine on seeded random factories: against the checker, and against exhaustive search on tiny ones."""

from functools import cache

import pytest
from exhaustive_factory import optimum
from factory_generator import generate_factory

import slotwise
from slotwise.locations import MODELS_FOLDER

NODES = 20_000
SWITCHES = [{"transitions": "logic"}, {"transitions": "tabular"}, {"slots": "static"}, {"dependencies": "eager"}]
SWITCHES += [{"guidance": "off"}]


@cache
def tiny(seed):
    model = slotwise.loads(generate_factory("tiny", seed))
    return model, optimum(model.problem)


def assert_exact(seed, settings):
    model, best = tiny(seed)
    schedule = model.solve(node_limit=NODES, settings=settings)
    if best is None:
        assert schedule.status == "infeasible"
    else:
        assert slotwise.check(model, schedule) == []
        assert (schedule.status, schedule.objective) == ("optimal", pytest.approx(float(best)))


def test_exhaustive_search_on_a_case_worked_by_hand():
    text = """
        horizon(7). resource(m). purchase(shop, ore, [unit_cost(1)]). surplus(bar, [unit_cost(5)]).
        state(m, cast, [duration(2), size(2), cost(10)]). input(m, cast, ore, 1.5). output(m, cast, bar, 1).
        order(o, [due(3), late_cost(7)]). demand(o, bar, 3).
    """
    assert optimum(slotwise.loads(text).problem) == 2 * 10 + 6 * 1 + 5 + 7
    assert optimum(slotwise.loads(text.replace("horizon(7)", "horizon(3)")).problem) is None


@pytest.mark.parametrize("seed", range(80))
def test_tiny_factories_are_solved_exactly(seed):
    assert_exact(seed, {})


@pytest.mark.parametrize("settings", SWITCHES, ids=str)
@pytest.mark.parametrize("seed", range(20))
def test_a_setting_never_changes_the_meaning(seed, settings):
    assert_exact(seed, settings)


@pytest.mark.parametrize(
    ("seed", "settings"),
    [(157, {}), (395, {}), (724, {}), (383, {}), (89, {"slots": "static"}), (76, {"dependencies": "eager"})],
    ids=["wash first", "wash first, final", "tight", "task on the pool", "gap closes early", "own calendar"],
)
def test_cases_that_depend_on_the_order_of_propagation(seed, settings):
    assert_exact(seed, settings)


def test_a_run_with_a_node_limit_repeats_exactly():
    model = slotwise.load(MODELS_FOLDER / "confectioner.pl")
    first, second = (model.solve(node_limit=12_000, seed=3) for _ in range(2))
    assert first.stats["nodes"] == second.stats["nodes"] > 0
    assert (first.batches, first.flows) == (second.batches, second.flows)


def test_schedules_of_small_factories_pass_the_checker():
    found = 0
    for seed in range(30):
        model = slotwise.loads(generate_factory("small", seed))
        schedule = model.solve(node_limit=1000, seed=seed)
        assert schedule.stats["stopped"] != "fault", seed
        if schedule.found:
            found += 1
            assert slotwise.check(model, schedule) == [], seed
    assert found >= 18
