"""Reading and writing schedules, and writing files at all."""

import os
import pickle
import stat
import unicodedata

import pytest
from samples import FOLDER, edited, sample

from slotwise import InputError
from slotwise.files import check_writable, write_file
from slotwise.schedule import Batch, Delivery, Flow, Schedule, ScheduledTask, Segment

TEXT = edited("yoghurt.json", [])


def test_a_file_of_format_1_reads_as_ever():
    factory, tasks = Schedule.load(FOLDER / "yoghurt.json"), Schedule.load(FOLDER / "workshop.json")
    assert (factory.status, factory.cost, factory.bound, factory.stats) == ("feasible", 140.7, 100, {"nodes": 12})
    assert factory.batches[0] == Batch("mixer#1", "mixer", "base", 2, 12, 30)
    assert factory.flows[0] == Flow("milk", "farm", "mixer#1", 31)
    assert factory.orders == (Delivery("shop", 52), Delivery("café", None))
    assert tasks.tasks[2] == ScheduledTask("bake", 11, 16, "fast", {"oven": "warm"})
    assert tasks.state_timelines["oven"][0] == Segment("cold", 2, 7)


@pytest.mark.parametrize("name", ["yoghurt", "workshop"])
def test_saving_gives_the_same_bytes(name, tmp_path):
    sample(name).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == (FOLDER / f"{name}.json").read_bytes()


def test_missing_lists_are_empty_and_unknown_keys_are_passed_over():
    schedule = Schedule.from_json('{"tasks": [{"task": "a", "start": 0.0, "end": 4, "colour": 1}], "note": []}')
    assert schedule == Schedule(tasks=[ScheduledTask("a", 0, 4)])
    assert type(schedule.tasks[0].start) is int


def test_a_schedule_survives_pickling():
    again = pickle.loads(pickle.dumps(sample("workshop")))
    assert again == sample("workshop")
    assert "bake" in repr(again.tasks)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").rstrip().encode(),
        TEXT.replace("\n", "\r").replace(" ", "\t").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.replace("é", "e\\u0301").encode(),
    ],
    ids=["mark", "utf-16", "crlf", "cr and tabs", "non-breaking spaces", "decomposed", "escaped"],
)
def test_a_file_as_people_save_it_reads_the_same(saved, tmp_path):
    (tmp_path / "saved.json").write_bytes(saved)
    assert Schedule.load(tmp_path / "saved.json") == sample("yoghurt")


def test_windows_1252_is_read_with_a_warning(tmp_path):
    (tmp_path / "saved.json").write_bytes(TEXT.encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="Windows-1252"):
        assert Schedule.load(tmp_path / "saved.json") == sample("yoghurt")


MALFORMED = {
    "old.json: the file is empty": " ",
    "old.json:1:1: not valid JSON: a schedule begins with `{`": "horizon(10).",
    "the file ends too early": TEXT[:300],
    "old.json:3:12: not valid JSON: use straight double quotes": TEXT.replace('"feasible"', "\u201cfeasible\u201d"),
    "remove the comma before `]`": TEXT.replace("null}", "null},"),
    "a decimal point, not a comma": TEXT.replace("140.7", "140,7"),
    "expecting ',' delimiter": TEXT.replace("100,", "100"),
    "nested too deeply": "[" * 100_000,
    "thousands of digits": TEXT.replace("100", "9" * 5000),
    "not a schedule: expected an object": '{"bound": 3}',
    'not a schedule: "format" is "geojson"': '{"format": "geojson"}',
    'unknown format version "slotwise.schedule/2"': TEXT.replace("/1", "/2"),
    '"status" must be one of': TEXT.replace("feasible", "fine"),
    '"cost" must be a number or null, not NaN': TEXT.replace('"cost": 140.7', '"cost": NaN'),
    "tasks must be a list, not an object": TEXT.replace('"tasks": []', '"tasks": {}'),
    "entry 1 of tasks must be an object, not 3": TEXT.replace('"tasks": []', '"tasks": [3]'),
    'entry 4 of batches ("filler#1"): "start" must be a whole number, not "35"': TEXT.replace("35", '"35"'),
    '"start" must be a whole number, not 35.5': TEXT.replace("35", "35.5"),
    '"start" must be a whole number, not true': TEXT.replace("35", "true"),
    '"start" is too large': TEXT.replace("35", "1e40"),
    '"time" is missing': TEXT.replace(', "time": 52', ""),
    '"from" must be a name in double quotes, not 7': TEXT.replace('"store"', "7"),
    '"from" is not valid Unicode': TEXT.replace("store", "\\ud800"),
    '"state_timelines" must be an object, not a list': TEXT.replace("{}", "[]"),
}


@pytest.mark.parametrize("message", MALFORMED)
def test_a_malformed_file_gets_its_cause(message):
    with pytest.raises(InputError) as caught:
        Schedule.from_json(MALFORMED[message], "old.json")
    assert message in str(caught.value)
    assert str(caught.value).startswith("old.json:")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="plan: cannot write it: No space left"):
        write_file(tmp_path / "plan", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan", "old")]


def test_writing_keeps_links_and_permissions(tmp_path):
    (tmp_path / "plan").touch(mode=0o600)
    (tmp_path / "link").symlink_to("plan")
    write_file(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "plan").read_text() == "new"
    assert stat.S_IMODE((tmp_path / "plan").stat().st_mode) == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_file(tmp_path / "pipe", "new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize(("path", "cause"), [(".", "it is a folder"), ("none/plan", "there is no folder")])
def test_a_place_that_cannot_be_written_is_refused_in_advance(path, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path / path)
