"""`slotwise repl`."""

import io

from slotwise.locations import MODELS_FOLDER


def test_the_model_is_loaded_and_bad_input_has_no_traceback(command, monkeypatch):
    typed = "print(len(model.find('order')))\nmodel.add(f.demand('nobody', 'milk', 1))\nprint('still here')\n"
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    status, out, err = command("repl", MODELS_FOLDER / "dairy.pl")
    assert (status, out.replace(">>> ", "").split("\n")[:2]) == (0, ["9", "still here"])
    assert "no order `nobody`" in err and "Traceback" not in err


def test_without_a_model_it_starts_from_an_empty_one(command, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("print(model.add(f.horizon(5)).to_text())\n"))
    assert "horizon(5)." in command("repl")[1]
