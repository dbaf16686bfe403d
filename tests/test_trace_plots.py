"""`slotwise trace`."""

import json
import re

import pytest
from factory_generator import generate_factory

from slotwise.cli import main
from slotwise.experiments.traces import MOST_SPANS, Curve

EVENTS = [
    {"event": "slot_made", "seconds": 0.1, "slots": 1},
    {"event": "frontier", "seconds": 0.2, "time": 40},
    {"event": "solution", "seconds": 0.3, "objective": 9},
    {"event": "solution", "seconds": 0.4, "objective": 7},
]
TEXT = "".join(json.dumps(event) + "\n" for event in EVENTS)


def plotted(trace):
    page = trace.with_suffix(".html")
    assert main(["trace", str(trace), "--html", str(page)]) == 0
    charts = re.findall(r'<script type="application/json">(.*?)</script>', page.read_text())
    return {name: points for chart in charts for name, points in json.loads(chart)["lines"]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_curves_of_a_trace_that_a_kill_cut_short(tmp_path, capsys, encoding):
    (tmp_path / "t.jsonl").write_text(TEXT + '{"event": "fai', encoding=encoding)
    assert plotted(tmp_path / "t.jsonl") == {
        "slots": [[0.1, 1], [0.4, 1]],
        "frontier": [[0.2, 40], [0.4, 40]],
        "objective": [[0.3, 9], [0.4, 7], [0.4, 7]],
    }
    assert "unfinished" in capsys.readouterr().err


def test_a_long_curve_is_thinned_but_keeps_its_peaks():
    curve = Curve()
    for step in range(20_000):
        curve.add(step / 1000, {777: 99, 15_001: -99}.get(step, step % 5))
    assert len(curve.points()) <= 3 * MOST_SPANS
    assert {(0.777, 99), (15.001, -99), (19.999, 4)} <= set(curve.points())


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "no events"), (TEXT + "[]\n", ":5: this is no event"), ("horizon(5).", ":1: this is no event")],
)
def test_what_is_no_trace(tmp_path, capsys, text, message):
    (tmp_path / "t.jsonl").write_text(text)
    assert main(["trace", str(tmp_path / "t.jsonl")]) == 2
    assert message in capsys.readouterr().err


def test_the_engines_own_trace(tmp_path):
    (tmp_path / "m.pl").write_text(generate_factory("small", 1))
    flags = ["--trace", str(tmp_path / "t.jsonl"), "--node-limit", "2000", "--set", "guidance=off"]
    assert main(["solve", str(tmp_path / "m.pl"), *flags]) == 0
    assert {"slots", "dependencies", "frontier", "objective"} <= set(plotted(tmp_path / "t.jsonl"))
