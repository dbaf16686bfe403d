"""`slotwise prolog`, with queries on its standard input."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

MANUAL = Path(__file__).parent.parent / "docs" / "library.md"
TASKS = "horizon(5). resource(saw). task(null, [duration(2), uses(saw)]). task('é 😀', [duration(3), uses(saw)])."
FACTORY = """
horizon(40). resource(oven). state(oven, bake, [duration(20), size(1..10), cost(1.5)]). output(oven, bake, bread, 1).
order(shop). demand(shop, bread, 10).
"""


@pytest.fixture
def toplevel(tmp_path):
    def ask(queries, model=None, *flags):
        arguments = []
        if model is not None:
            (tmp_path / "model.pl").write_text(model, encoding="utf-8")
            arguments = ["model.pl", *flags]
        command = [sys.executable, "-m", "slotwise", "prolog", *arguments]
        return subprocess.run(command, input=queries + "\n", capture_output=True, text=True, cwd=tmp_path, timeout=120)

    return ask


def test_the_manual_shows_the_real_answers(toplevel):
    blocks = re.findall(r"```prolog\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)
    lines = "".join(blocks).splitlines()
    result = toplevel("\n".join(line[3:] for line in lines if line.startswith("?- ")))
    assert result.stdout.split() == " ".join(line for line in lines if not line.startswith("?- ")).split()


@pytest.mark.parametrize(("model", "verdict"), [(TASKS, "optimal"), (TASKS.replace("(5)", "(4)"), "infeasible")])
def test_solve(toplevel, model, verdict):
    result = toplevel("solve.", model)
    assert result.returncode == 0
    assert verdict in result.stdout.lower()
    assert ("é 😀" in result.stdout) == (verdict == "optimal")


def test_enumerate_and_show(toplevel):
    query = "forall(schedule(S), (get_dict(tasks, S, [T|_]), get_dict(start, T, At), writeln(at(At)), show(S)))."
    result = toplevel(query, TASKS)
    assert sorted(re.findall(r"at\((\d)\)", result.stdout)) == ["0", "3"]
    assert result.stdout.count("null") == 2


def test_step(toplevel):
    result = toplevel("once((step(E), is_dict(E, Tag), writeln(Tag), Tag == schedule)), fail.", FACTORY)
    assert {"slot_made", "decision", "schedule"} <= set(result.stdout.split())


def test_plug_ins(toplevel, tmp_path):
    (tmp_path / "never.pl").write_text("created(task(_), _) :- fail.")
    (tmp_path / "broken.pl").write_text("\ncreated(.")
    assert toplevel("schedule(_).", TASKS, "--plugin", "never.pl").stdout.strip() == "false."
    result = toplevel("true.", TASKS, "--plugin", "broken.pl")
    assert result.returncode == 2
    assert "broken.pl:2" in result.stderr


def test_solving_needs_a_model(toplevel):
    assert "No model is loaded" in toplevel("solve.").stderr
