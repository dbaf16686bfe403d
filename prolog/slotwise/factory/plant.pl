:- module(slotwise_plant,
          [ states_of/2, makers/2, takers/2, item_count/1, scheme/2, counters/2, shortest/2, longest_output/3,
            entry/3, least_delay/2, remember/4, sorted/3
          ]).

/** <module> What follows from the plant alone

These tables are worked out when first asked for, and dropped with the problem.
*/

:- use_module('../problem').
:- use_module('../constraints/transition').
:- use_module('../search/control').
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

:- meta_predicate
    remember(+, +, ?, 0),
    sorted(?, 0, -).

:- dynamic remembered/3.

slotwise_problem:forget :-
    retractall(remembered(_, _, _)).

%!  remember(+Table, +Key, -Value, :Goal) is semidet.
%
%   Goal gives Value the first time that it is asked for.

remember(Table, Key, Value, Goal) :-
    (   remembered(Key, Table, Found)
    ->  Value = Found
    ;   once(Goal),
        assertz(remembered(Key, Table, Value))
    ).

%!  states_of(+Resource, -States) is det.
%!  makers(+Item, -States) is det.
%!  takers(+Item, -States) is det.
%
%   States are in ascending order.

states_of(Resource, States) :-
    remember(states, Resource, States, sorted(S, state(S, Resource, _, _, _, _, _, _), States)).

makers(Item, States) :-
    remember(makers, Item, States, sorted(S, output(S, Item, _), States)).

takers(Item, States) :-
    remember(takers, Item, States, sorted(S, input(S, Item, _), States)).

%!  sorted(+Template, :Goal, -Set) is det.

sorted(Template, Goal, Set) :-
    findall(Template, Goal, List),
    sort(List, Set).

%!  item_count(-Count) is det.

item_count(Count) :-
    remember(items, 0, Count, aggregate_all(max(I), ( I = 0 ; name_of(item, I, _) ), Count)).

%!  scheme(+Resource, -Scheme) is det.
%
%   The resource's transition scheme. State 0 fills the slots behind the last batch.

scheme(Resource, Scheme) :-
    ( setting(transitions, Model) -> true ; Model = compound ),
    remember(scheme(Model), Resource, Scheme,
             ( states_of(Resource, States),
               maplist(scheme_row(Resource, States), States, Rows),
               transition_scheme(Model, [state(0, 1, sup, [])|Rows], Scheme) )).

scheme_row(Resource, States, State, state(State, Lo, Hi, Next)) :-
    state(State, _, _, _, Lo-Hi, _, _, _),
    findall(To, ( member(To, States), To =\= State, transition(State, To, _) ), Others),
    (   final(Resource, Finals), \+ memberchk(State, Finals)
    ->  Next = Others
    ;   Next = [0|Others]
    ).

%!  counters(+Resource, -Counters) is det.

counters(Resource, Counters) :-
    findall(counter(Counted, Limit, Reset, Done), counter(Resource, Counted, Limit, Reset, Done), Counters).

%!  shortest(+State, -Duration) is det.
%!  longest_output(+State, +Item, -Quantity) is det.

shortest(State, Duration) :-
    state(State, _, Duration-_, _, _, _, _, _),
    !.

longest_output(State, Item, Quantity) :-
    state(State, _, _, size(_, Largest, _), _, _, _, _),
    output(State, Item, Amount),
    !,
    given(Amount, Largest, Quantity).

%!  entry(+State, +Others, -Entry) is det.
%
%   Entry is Gap-Cost: the least of each for a change into State from one of Others.

entry(State, Others, Entry) :-
    findall(Gap-Cost, ( member(From, Others), From =\= State, transition(From, State, change(Gap, _, Cost)) ), Ways),
    (   Ways = [First|More]
    ->  foldl(least_of_both, More, First, Entry)
    ;   Entry = 0-0
    ).

least_of_both(A-B, C-D, E-F) :-
    E is min(A, C),
    F is min(B, D).

%!  least_delay(+Item, -Delay) is det.

least_delay(Item, Delay) :-
    remember(delay, Item, Delay,
             ( aggregate_all(min(D), link(Item, _, _, rule(D, _, _, _, _, _)), Delay) ; Delay = 0 )).
