:- module(slotwise_label_plan, [label_plan/3, forget_plans/0]).

/** <module> Choosing the rough plan

Fixes which orders are served, and how many batches of each state there are,
before any slot is labelled. Values are tried in order of their cost bound. An
effort limits how far a plan may stray from that order, and how many nodes each
plan gets; it may remember the plans that it has searched to the end.
*/

:- use_module('../fd').
:- use_module('../search/control').
:- use_module(effort).
:- use_module(label_slots).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- set_prolog_flag(optimise, true).

:- meta_predicate label_plan(+, +, 0).

:- dynamic exhausted/2.

%!  forget_plans is det.

forget_plans :-
    retractall(exhausted(_, _)).

%!  label_plan(+Model, +Effort, :Rest) is nondet.
%
%   Labels a plan, and calls Rest to turn it into a schedule.

label_plan(Model, Effort, Rest) :-
    maplist(get_dict(postponed), Model.orders, Postponed),
    maplist(wrap(share), Postponed, Served),
    (   setting(guidance, off)
    ->  label_counts(Served, inf, Model, Effort),
        call(Rest)
    ;   foldl(recipe_counts, Model.recipes, Counts, []),
        append(Served, Counts, Choices),
        label_counts(Choices, Effort.discrepancies, Model, Effort),
        maplist(arg(1), Choices, Plan),
        search_plan(Plan, Model, Effort, Rest)
    ).

wrap(Name, X, Term) :-
    Term =.. [Name, X].

recipe_counts(Recipe, [total(Recipe.count)|Shares], Tail) :-
    maplist(get_dict(count), Recipe.usages, Counts),
    maplist(wrap(share), Counts, Own),
    append(Own, Tail, Shares).

label_counts([], _, _, _).
label_counts([Choice|Choices], Allowed, Model, Effort) :-
    arg(1, Choice, Count),
    (   integer(Count)
    ->  label_counts(Choices, Allowed, Model, Effort)
    ;   candidates(Choice, Candidates),
        ranked_counts(Candidates, Count, Model, Effort, Values),
        (   nth0(Stray, Values, Value),
            spend_discrepancies(Effort, Allowed, Stray, Left),
            decide(Model, Effort, [kind=count, value=Value], fix(Count, Value)),
            label_counts(Choices, Left, Model, Effort)
        ;   length(Values, Stray),
            decide(Model, Effort, [kind=count], maplist(remove_value(Count), Candidates)),
            spend_discrepancies(Effort, Allowed, Stray, Left),
            label_counts([Choice|Choices], Left, Model, Effort)
        )
    ).

spend_discrepancies(Effort, Allowed, Stray, Left) :-
    (   Allowed == inf
    ->  Left = inf
    ;   Stray =< Allowed
    ->  Left is Allowed - Stray
    ;   mark_cut(Effort),
        fail
    ).

candidates(total(Count), Values) :-
    lowest_values(Count, 3, Values).
candidates(share(Count), Values) :-
    bounds(Count, Lo, Hi),
    Middle is (Lo + Hi) // 2,
    lowest_values(Count, 2, Lowest),
    include(allows(Count), [Middle, Hi|Lowest], Allowed),
    sort(Allowed, Values).

lowest_values(Count, Number, Values) :-
    intervals(Count, Intervals),
    once(findnsols(Number, Value, ( member(Lo-Hi, Intervals), between(Lo, Hi, Value) ), Values)).

ranked_counts(Candidates, Count, Model, Effort, Values) :-
    convlist(count_bound(Count, Model, Effort), Candidates, Bounds),
    keysort(Bounds, Sorted),
    pairs_values(Sorted, Ordered),
    shaken(Effort, Ordered, Values).

count_bound(Count, Model, Effort, Value, Bound-Value) :-
    probe(Model, Effort, fix(Count, Value), Bound).

search_plan(Plan, Model, Effort, Rest) :-
    term_hash(Plan, Hash),
    \+ ( Effort.remember == true, exhausted(Hash, Plan) ),
    CutBefore = Effort.cut,
    nb_set_dict(cut, Effort, false),
    (   within(Effort, Effort.plan_budget, ( lanes_can_be_filled(Model, Effort), Rest ))
    ;   (   Effort.cut == false
        ->  ( Effort.remember == true, \+ tasks_came_first(Model, Effort) -> assertz(exhausted(Hash, Plan)) ; true ),
            nb_set_dict(cut, Effort, CutBefore)
        ;   true
        ),
        fail
    ).

tasks_came_first(Model, Effort) :-
    Model.tasks = live(_),
    Effort.tasks_first == true.

% Else a lane that fails alone would fail again under every choice on the lanes before it.
lanes_can_be_filled(Model, Effort) :-
    (   Model.open_lanes = [_, _|_]
    ->  forall(member(Lane, Model.open_lanes), \+ refuted(Model, Effort, Lane))
    ;   true
    ).

refuted(Model, Effort, Lane) :-
    new_effort(_{budget:40, limit:Effort.limit, shared:Effort.shared}, Trial),
    catch(\+ label_lane(Model, Trial, Lane), budget_spent, fail).
