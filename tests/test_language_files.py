"""Files as people save them, includes, and the limits on both."""

import os

import pytest

from slotwise.errors import ModelError
from slotwise.language import limits
from slotwise.language.description import Description

TEXT = "% Crème\nhorizon(9).\nresource('Rührer 1').\nstate('Rührer 1', crème, [duration(2)]).\n"


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, **others):
        for name, text in others.items():
            (tmp_path / f"{name}.pl").write_text(text)
        (tmp_path / "main.pl").write_bytes(content.encode() if isinstance(content, str) else content)
        return Description.from_file(tmp_path / "main.pl")

    return write_and_load


SAVED = {
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "big-endian mark": ("\ufeff" + TEXT).encode("utf-16-be"),
    "windows": TEXT.replace("\n", "\r\n"),
    "old mac": TEXT.replace("\n", "\r"),
    "line separators": TEXT.replace("\n", "\u2028"),
    "tabs": TEXT.replace(", ", ",\t"),
    "non-breaking spaces": TEXT.replace(" ", "\xa0"),
    "no final newline": TEXT.rstrip(),
    "decomposed once": TEXT.replace("ü", "u\u0308", 1),
    "declared": (":- encoding(iso_latin_1).\n" + TEXT).encode("latin-1"),
}


@pytest.mark.parametrize("how", SAVED)
def test_reads_like_the_clean_file(load, how):
    model = load(SAVED[how])
    assert model == Description.from_text(TEXT)
    assert model.facts[-1].line == 4 + (how == "declared")
    assert model.warnings == ()


def test_windows_1252_is_read_with_a_warning(load):
    model = load(TEXT.encode("cp1252"))
    assert model == Description.from_text(TEXT)
    assert ["Windows-1252" in warning.message for warning in model.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"% nothing yet\n", "empty"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00" + bytes(range(256)), "binary"),
        (b"\x7fELF\x02\x01\x01" + bytes(50), "binary"),
        (TEXT.encode("utf-16")[:-1], "damaged"),
        (":- include(main).", "include cycle"),
        (":- include(other).", "main.pl -> "),
    ],
)
def test_one_clear_line(load, content, words):
    with pytest.raises(ModelError, match=words) as caught:
        load(content, other=":- include('main.pl').")
    assert "\n" not in str(caught.value)


def test_a_folder_and_a_missing_file(tmp_path):
    with pytest.raises(ModelError, match="folder"):
        Description.from_file(tmp_path)
    with pytest.raises(ModelError, match="no such file"):
        Description.from_file(tmp_path / "none.pl")


def test_includes_are_relative_to_the_including_file(load, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/all.pl").write_text(":- include('machines.pl').\n:- include('../shared').")
    (tmp_path / "site/machines.pl").write_text("\nresource(m).")
    model = load(":- include('site/all.pl').\n:- include(shared).\n:- include(blank).", shared="horizon(5).", blank="")
    assert [(os.path.basename(fact.file), fact.line) for fact in model.facts] == [("machines.pl", 2), ("shared.pl", 1)]


def test_errors_name_the_included_file(load):
    with pytest.raises(ModelError, match=r"other\.pl:2:1: .*declared twice.*main\.pl:1"):
        load("horizon(1).\n:- include(other).", other="\nhorizon(2).")


def test_a_missing_include_is_the_only_error(load):
    with pytest.raises(ModelError, match="no such file") as caught:
        load(":- include(plant).\ndemand(o, x, 1).")
    assert len(caught.value.errors) == 1


def test_a_pipe_is_not_included(load, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ModelError, match="not a regular file"):
        load(":- include(pipe).")


def test_includes_that_double_at_each_level_are_read_once(load):
    levels = {f"f{n}": f":- include(f{n + 1}).\n" * 2 for n in range(30)}
    assert len(load(":- include(f0).", **levels, f30="horizon(1).").facts) == 1


def test_limit_on_the_depth_of_includes(load):
    with pytest.raises(ModelError, match="nested deeper"):
        load(":- include(f0).", **{f"f{n}": f":- include(f{n + 1})." for n in range(limits.MAX_INCLUDE_DEPTH + 1)})


def test_limit_on_the_size_of_a_file(tmp_path):
    with open(tmp_path / "large.pl", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(ModelError, match="larger than the limit"):
        Description.from_file(tmp_path / "large.pl")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("horizon(1_000_000_000). calendar(c, [every(2, [0..1])]).", "expands to more than"),
        ("horizon(100_000). calendar(c, [every(3, [every(7, [0..1])])]).", "expands to more than"),
        ("calendar(c, [" + "1..2, " * 200_000 + "1..2]).", "longer than the limit"),
        ("horizon(1)\n" * 5000, "stopped after 500 errors"),
    ],
    ids=["every", "nested every", "long fact", "errors"],
)
def test_other_limits(text, words):
    with pytest.raises(ModelError, match=words):
        Description.from_text(text)
