:- use_module(harness).
:- use_module('../../prolog/slotwise/constraints/counter').

:- begin_tests(counter).

judge(Counted, Reset, [State, Before, After]) :-
    (   State =:= Reset
    ->  After =:= 0
    ;   memberchk(State, Counted)
    ->  After =:= Before + 1
    ;   After =:= Before
    ).

post(Counted, Reset, [State, Before, After]) :-
    counter(Counted, Reset, State, Before, After).

case(case(Domains, judge(Counted, Reset), post(Counted, Reset))) :-
    random_list(0, 3, random_between(0, 4), Counted),
    random_between(0, 4, Reset),
    random_list(3, 3, random_domain(0, 4), Domains).

shared(Goal, [State, Count]) :-
    call(Goal, [State, Count, Count]).

shared_case(case(Domains, shared(Judge), shared(Post))) :-
    case(case([_|Domains], Judge, Post)).

test(complete) :-
    check_random(200, case, [strength(domain)]).

test(one_count_twice) :-
    check_random(60, shared_case, []).

:- end_tests(counter).
