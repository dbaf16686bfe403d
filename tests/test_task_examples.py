"""The example models with tasks."""

import pytest

import slotwise
from slotwise.locations import MODELS_FOLDER


@pytest.mark.parametrize(("name", "best"), [("hardening_shop", 30), ("boatyard", 35), ("laboratory", 107)])
def test_the_optimum_is_proved(name, best):
    model = slotwise.load(MODELS_FOLDER / f"{name}.pl")
    schedule = model.solve(node_limit=200_000)
    assert not model.warnings
    assert slotwise.check(model, schedule) == []
    assert (schedule.status, schedule.objective) == ("optimal", best)


def test_maintenance_fits_between_the_batches():
    model = slotwise.load(MODELS_FOLDER / "juice_line.pl")
    schedule = model.solve(first=True, node_limit=200_000)
    assert slotwise.check(model, schedule) == []
    assert {task.task for task in schedule.tasks} >= {"change_belt", "check_tension", "inspect_filler"}
    assert {batch.resource for batch in schedule.batches} == {"press", "filler"}
