"""Building, inspecting and deriving models in Python."""

import inspect
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

from slotwise import facts as f
from slotwise.errors import InputError, ModelError
from slotwise.language.description import Description
from slotwise.language.vocabulary import FACTS

TEXT = """horizon(960).
pool(crew, 3, [capacity(0..60, 1), capacity(60..90, 2)]).
resource(mixer, [calendar([every(480, [0..420])]), initial(base, 1), final([base])]).
state(mixer, base, [duration(30), size(200..500, 50), run(1..sup), uses(crew, 2), cost(0.1)]).
output(mixer, base, 'Base mix', 1/3).
input(mixer, base, milk, fixed(2)).
purchase(farm, milk, [unit_cost(0.35)]).
dependency(milk, _, mixer).
order(shop, [due(600), deadline(700)]).
demand(shop, 'Base mix', 100).
state_resource(door, [open, shut]).
task(7, [uses(mixer), uses(crew, profile([1, 2])), needs(door, not([open]))]).
distance(start(7), end(7), inf.. -2).
"""
MODEL = Description.from_text(TEXT, "plant.pl")


def test_python_says_what_prolog_says():
    built = Description(
        f.horizon(960),
        f.pool("crew", 3, capacity={f.span(0, 60): 1, f.span(60, 90): 2}),
        f.resource("mixer", calendar=[f.every(480, [f.span(0, 420)])], initial=("base", 1), final={"base"}),
        f.state("mixer", "base", duration=30.0, size=(f.span(200, 500), 50), uses=("crew", 2), cost=0.1),
        [f.output("mixer", "base", "Base mix", Fraction(1, 3)), f.input("mixer", "base", "milk", f.fixed(2))],
        f.purchase("farm", "milk", unit_cost=Decimal("0.35"), max=None),
        f.dependency("milk", None, "mixer", max_delay=float("inf")),
        f.order("shop", due=600, deadline=700),
        (f.demand("shop", item, 100) for item in ["Base mix"]),
        f.state_resource("door", ["open", "shut"]),
        f.task(7, uses=["mixer", ("crew", f.profile([1, 2]))], needs=("door", f.not_(["open"]))),
        f.distance(f.start(7), f.end(7), f.span(None, -2)),
    )
    assert built == MODEL
    assert hash(built) == hash(MODEL)
    assert built.problem == MODEL.problem == Description.from_text(built.to_text()).problem


def test_writing_back(tmp_path):
    assert MODEL.to_text() == TEXT.replace("task(7", "task('7'")
    MODEL.save(tmp_path / "copy.pl")
    assert Description.from_file(tmp_path / "copy.pl") == MODEL == pickle.loads(pickle.dumps(MODEL))


def test_every_fact_has_a_documented_builder():
    for name, fact_type in FACTS.items():
        builder = getattr(f, name)
        assert fact_type.usage in builder.__doc__
        assert len(inspect.signature(builder).parameters) == len(fact_type.kinds) + len(fact_type.options)


def test_looking_into_a_model():
    (state,) = MODEL.find("state", ..., "base")
    assert (state.args, state.file, state.line) == (("mixer", "base"), "plant.pl", 4)
    assert (state.get("duration"), state.get("uses"), state.get("time_cost", 0)) == (30, [("crew", 2)], 0)
    assert MODEL.find("task", 7) == MODEL.find("task", "7") == MODEL.find("task") != ()
    assert MODEL.find("dependency", "milk", None) and not MODEL.find("dependency", "milk", "farm")
    assert repr(MODEL) == "<Description: 1 resource, 1 state, 1 pool, 1 order, 1 task, horizon 960, minimize cost>"


def test_deriving_leaves_the_original_alone():
    later = MODEL.update("order", "shop", due=650, deadline=None).replace(f.horizon(2000)).add(f.surplus(None))
    assert (later.problem.orders["shop"].due, later.problem.orders["shop"].deadline) == (650, None)
    assert later.facts[0] == f.horizon(2000) and later.facts[-1] == f.surplus(None)
    assert later.find("order")[0].line == 9
    assert Description.from_text(TEXT) == MODEL != later
    with pytest.raises(AttributeError):
        MODEL.facts = ()


def test_removing_takes_the_parts_along():
    assert {fact.name for fact in set(MODEL.facts) - set(MODEL.remove("order", "shop").facts)} == {"order", "demand"}
    assert MODEL.remove(f.dependency("milk", None, "mixer")).problem.dependencies == {}
    with pytest.raises(ModelError, match="no pool `crew`"):
        MODEL.remove("pool", "crew")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: f.order("o", deu=5), "did you mean `due`"),
        (lambda: f.order("o", due=-5), "negative"),
        (lambda: f.order("o", due=True), "cannot hold True"),
        (lambda: f.order("o", due=float("nan")), "NaN"),
        (lambda: f.order("o", due=10**5000), "too many digits"),
        (lambda: f.order(), "too few arguments"),
        (lambda: f.task("t", duration=range(1, 5)), "span"),
        (lambda: f.task("t", duration=(1, 5)), "span"),
        (lambda: f.span(object(), 5), "cannot hold"),
        (lambda: MODEL.add(f.demand("shpo", "milk", 1)), "did you mean `shop`"),
        (lambda: MODEL.add(f.horizon(5)), "plant.pl:1"),
    ],
)
def test_an_error_comes_at_its_call(call, words):
    with pytest.raises(ModelError, match=words) as caught:
        call()
    assert (caught.value.errors[0].file, caught.value.errors[0].line) == (__file__, call.__code__.co_firstlineno)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: MODEL.remove("order", "shpo"), "did you mean `shop`"),
        (lambda: MODEL.remove(f.order("shop")), "has no fact"),
        (lambda: MODEL.replace(f.order("other")), "use `add`"),
        (lambda: MODEL.update("order", "shop", due="soon"), "whole number"),
        (lambda: MODEL.find("orders"), "did you mean `order`"),
    ],
)
def test_a_change_that_cannot_be_made(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_text_is_not_taken_for_facts():
    with pytest.raises(TypeError, match="loads"):
        MODEL.add("order(o).")


def test_names_stay_text_in_a_notebook():
    page = MODEL.add(f.order("</script><b>"))._repr_html_()
    assert "&lt;/script&gt;&lt;b&gt;" in page and "</script>" not in page
    assert "<td>200..500, 50</td>" in page


def test_the_meaning_cannot_be_changed_either():
    problem = pickle.loads(pickle.dumps(MODEL)).problem
    state, rules = problem.resources["mixer"].states["base"], problem.dependencies["milk"]
    for mapping in problem.orders, problem.resources["mixer"].states, state.inputs, rules:
        with pytest.raises(TypeError, match="never changes"):
            mapping.clear()
    assert problem == MODEL.problem
