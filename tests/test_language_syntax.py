"""Prolog's syntax, and what is said when a file breaks it."""

import random
from fractions import Fraction

import pytest

from slotwise.errors import ModelError
from slotwise.language.description import Description
from slotwise.language.terms import write

read = Description.from_text


def errors_of(text):
    with pytest.raises(ModelError) as caught:
        read(text, "plant.pl")
    return caught.value.errors


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("mixer_2B", "mixer_2B"),
        ("'Line 1. % a /* b'", "Line 1. % a /* b"),
        ('"Line 1"', "Line 1"),
        ("12", "12"),
        ("1_000", "1000"),
        ("'Joe''s'", "Joe's"),
        (r"'Joe\'s'", "Joe's"),
        ('"a ""b"" \'\'"', "a \"b\" ''"),
        (r"'a\\b\n\t\x41\\101\\u00e9\U0001F600'", "a\\b\n\tAA\xe9\U0001f600"),
        (r"'ends in \x41\'", "ends in A"),
        ("'long \\\nname'", "long name"),
        ("'_'", "_"),
        ("''", ""),
        ("míchačka", "míchačka"),
        ("mi\u0301chac\u030cka", "míchačka"),
        (r"'e\x301\'", "é"),
        ("混合機", "混合機"),
        ("मिक्सर", "मिक्सर"),
        ("'x), halt, (y'", "x), halt, (y"),
    ],
)
def test_names(text, name):
    model = read(f"resource({text}).")
    assert list(model.problem.resources) == [name]
    assert read(model.to_text()) == model


def test_any_name_is_written_so_that_it_reads_back():
    rng = random.Random(1)
    for _ in range(300):
        name = "".join(rng.choices("aZ_0'\"\\ .%/*(),[]\n\r\x00\x1b\x7f\x85\u2028éΩ中²ǅ", k=rng.randint(1, 6)))
        assert list(read(f"resource({write(name)}).").problem.resources) == [name]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("1/3", Fraction(1, 3)),
        ("1 / 3", Fraction(1, 3)),
        ("1r3", Fraction(1, 3)),
        ("1.5/2", Fraction(3, 4)),
        ("2.5e3", 2500),
        ("2.5E-3", Fraction(1, 400)),
        ("1e2", 100),
        ("1_000_000", 10**6),
        ("0x1F", 31),
        ("0b101", 5),
        ("0'a", 97),
        ("(3)", 3),
        ("0.12345678901234567890123", Fraction(12345678901234567890123, 10**23)),
    ],
)
def test_numbers_are_exact(text, value):
    model = read(f"surplus(x, [unit_cost({text})]).")
    assert model.problem.surplus("x").unit_cost == value
    assert read(model.to_text()) == model


def test_layout_comments_and_directives_without_effect():
    text = """
        :- module(plant, [state/3, op(450, xfx, ..)]).
        :- use_module(library(clpfd)).
        :- op(700, xfx, [#=, ===>]).
        :- dynamic state/3, order//2.
        :- discontiguous(input/4). % it's ok.
        :- multifile [user:task/2].
        :- style_check(-singleton).
        :- encoding(utf8).
        /* horizon(1). */ horizon( % don't. stop
            2.5e3 /* ) */
        ) . resource(m).% comment
        'resource'(n, [ ])./* end */"""
    assert read(text).to_text() == "horizon(2500).\nresource(m).\nresource(n).\n"


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("resource(\u2018Line 1\u2019).", 10, "curly quote"),
        ("resource(\u201cLine\u201d).", 10, "curly quote"),
        ("surplus(x, [unit_cost(0,5)]).", 23, "decimal comma"),
        ("input(m, s, x, 0,95).", 16, "decimal comma"),
        ("pool(p, 2,5).", 9, "decimal comma"),
        ("pool(p, 2,5, [idle([])]).", 9, "decimal comma"),
        ("resource(Mixer).", 10, "capital letter"),
        ("resource(Čistička).", 10, "capital letter"),
        ("Resource(mixer).", 1, "capital letter"),
        ("resource(mixer)", 16, "missing full stop"),
        ("resource(mixer) % note\nresource(oven).", 16, "missing full stop"),
        ("resource(mixer),\nresource(oven).", 16, "missing full stop"),
        ("resource(mixer)\n:- dynamic a/1.", 16, "missing full stop"),
        (":- dynamic a/1\nhorizon(5).", 15, "missing full stop"),
        ("resource(a).resource(b).", 12, "no space after"),
        ("resource(line-1).", 14, "inside a name"),
        ("resource(big mixer).", 14, "missing comma"),
        ("resource('mixer).", 10, "not closed"),
        ("resource('Joe's').", 15, "apostrophe"),
        (r"resource('a\qb').", 12, "unknown escape"),
        (r"resource('\xD800\').", 11, "unknown escape"),
        ("resource (mixer).", 10, "a space between"),
        ("resource(m, [final([a])).", 24, "close with `])`"),
        ("resource(m, [final([a]),]).", 25, "a value is missing"),
        ("resource(m, [final([a]).", 24, "before `[` is closed"),
        ("task(t, [duration(1-5)]).", 20, "Lo..Hi"),
        ("task(t, [duration(1\u20265)]).", 20, "ellipsis"),
        ("task(t, [duration(5min)]).", 20, "no unit"),
        ("horizon(06:30).", 11, "time of day"),
        ("horizon(24*60).", 11, "no arithmetic"),
        ("horizon(1 000).", 11, "space inside a number"),
        ("resource(X) :- machine(X).", 13, "not rules"),
        (":- initialization(main).", 4, "never run"),
        (":- encoding(klingon).", 4, "unknown encoding"),
        ("# a plant", 1, "starts with `%`"),
        ("/* a plant", 1, "never closed"),
        ("surplus(x, [unit_cost(1/0)]).", 23, "division by zero"),
        ("horizon(1e999999999).", 9, "too many digits"),
        ("horizon(" + "9" * 5000 + ").", 9, "too many digits"),
        ("horizon(" + "[" * 5000 + "]" * 5000 + ").", 40, "nested deeper"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_syntax_error_names_its_cause(text, column, words):
    (error,) = errors_of(text)
    assert (error.line, error.column) == (1, column)
    assert words in f"{error.message}; {error.hint}"


def test_all_errors_come_in_one_pass_and_cause_no_others():
    errors = errors_of(
        "horizon(960)\n"
        "resource(mixer, [initial(clena)]).\n"
        "state(mixer, clean, [duration(5), cots(3)]).\n"
        "state(mixer, base, [duration(5)\n"
        "input(mixer, base, milk, 1).\n"
        "resource(Filler).\n"
        "state(filler, plain, [duration(9..3), size(0)]).\n"
        "demand(shop, milk, 5).\n"
    )
    assert [error.line for error in errors] == [1, 2, 3, 4, 6, 7, 7, 8]
    assert all(error.hint and error.column and error.source_line for error in errors)
    assert str(errors[1]) == (
        "plant.pl:2:26: error: no state `clena` on `mixer`; did you mean `clean`?\n"
        "    resource(mixer, [initial(clena)]).\n"
        "                             ^"
    )


def test_an_error_points_into_a_fact_of_several_lines():
    (error,) = errors_of("task('a, (b', [ % one, two\n  duration(3),\n  uses(oven)]).")
    assert (error.line, error.column, error.source_line) == (3, 8, "  uses(oven)]).")


def test_messages_cannot_steer_the_terminal():
    (error,) = errors_of("demand('\x1b[2J', x, 1).")
    assert "\x1b" not in str(error)


def test_a_damaged_model_is_read_or_refused_but_never_crashes():
    rng = random.Random(2)
    text = """:- dynamic a/1. horizon(99). calendar(c, [every(9, [0..5])]). resource(m, [calendar(c), initial(s, 1)]).
    state(m, s, [duration(1..2), size(2..4, 2), uses(p, 1)]). pool(p, 2, [capacity(0..3, 1)]). counter(m, _, 2, s).
    output(m, s, 'x y', fixed(2)). order(o). demand(o, "x y", 3, [alternative(z, 1/3)]). dependency(z, _, orders).
    task(t, [uses(p, profile([1])), needs(r, not([a]))]). mode(t, k, [uses(m)]). state_resource(r, [a, b]). /* c */
    setup(r, a, _, 2). distance(start(t), end(t), -5..sup). transition(m, _, _, [time(2)])."""
    pieces = [*"()[],.'\"_0-/%\n X\\", "", "..", ":-", "[]", "sup", "f(1)"]
    refused = 0
    for _ in range(700):
        at = rng.randrange(len(text))
        try:
            model = read(text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 3) :])
        except ModelError as error:
            refused += 1
            assert all(found.line and found.column and found.hint for found in error.errors), error
        else:
            assert read(model.to_text()).problem == model.problem
            assert all(warning.severity == "warning" for warning in model.warnings)
    assert 300 < refused < 700
