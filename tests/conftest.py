"""Fixtures that several test files share."""

from pathlib import Path

import pytest

from slotwise.cli import main
from slotwise.solver import workers


@pytest.fixture(scope="session")
def stand_in_pool():
    pool = workers.WorkerPool(Path(__file__).parent / "stand_in" / "solve.pl")
    yield pool
    pool.close()


@pytest.fixture
def stand_in(stand_in_pool, monkeypatch):
    """Replaces the engine by tests/stand_in/solve.pl. Gives the text of a model that makes it run a Prolog goal."""
    monkeypatch.setattr(workers, "POOL", stand_in_pool)
    return lambda goal: f"horizon(1000). task('{goal}', [duration(1)])."


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `slotwise` in this process, in an empty folder. Gives the exit status, the output and the errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
