:- module(slotwise_label_quantities, [label_quantities/2]).

/** <module> Choosing sizes and quantities, once the flows are known

The quantities that cost go first, each as low as it can be. Then come the
flows, with the most where the least is stored. A large domain is split, and
never counted through.
*/

:- use_module('../fd').
:- use_module(effort).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- set_prolog_flag(optimise, true).

%!  label_quantities(+Model, +Effort) is nondet.

label_quantities(Model, Effort) :-
    sort(1, @>=, Model.charges, ByPrice),
    pairs_values(ByPrice, Charged),
    convlist(stored_flow, Model.storing, Stored),
    keysort(Stored, ByWait),
    pairs_values(ByWait, Freshest),
    maplist(get_dict(size), Model.batches, Sizes),
    maplist(arg(4), Model.flows, Quantities),
    Grain = Model.grain,
    label_all(Charged, low, Grain, Model, Effort),
    label_all(Freshest, high, Grain, Model, Effort),
    label_all(Sizes, low, Grain, Model, Effort),
    label_all(Quantities, low, Grain, Model, Effort).

stored_flow(_-storing(Quantity, End, Start, _, _), Wait-Quantity) :-
    var(Quantity),
    lower(End, Ready),
    lower(Start, Taken),
    Wait is Taken - Ready.

label_all([], _, _, _, _).
label_all([X|Xs], Side, Grain, Model, Effort) :-
    label_value(Side, Grain, Model, Effort, X),
    label_all(Xs, Side, Grain, Model, Effort).


%
% Gives X each multiple of Grain, from the `low` or the `high` side.

label_value(Side, Grain, Model, Effort, X) :-
    (   integer(X)
    ->  true
    ;   bounds(X, Lo0, Hi0),
        Lo is (Lo0 + Grain - 1) // Grain * Grain,
        Hi is Hi0 // Grain * Grain,
        Lo =< Hi,
        piece(Side, Grain, Lo, Hi, From, To),
        decide(Model, Effort, [kind=quantity, least=From, most=To], clamp(X, From, To)),
        label_value(Side, Grain, Model, Effort, X)
    ).

piece(low, Grain, Lo, Hi, From, To) :-
    Next is Lo + Grain,
    (   From = Lo, To = Lo
    ;   Next =< Hi,
        halves(Grain, Next, Hi, Halves),
        member(From-To, Halves)
    ).
piece(high, Grain, Lo, Hi, From, To) :-
    Next is Hi - Grain,
    (   From = Hi, To = Hi
    ;   Next >= Lo,
        halves(Grain, Lo, Next, Halves),
        reverse(Halves, Reversed),
        member(From-To, Reversed)
    ).

halves(Grain, Lo, Hi, Halves) :-
    (   Hi - Lo < 4*Grain
    ->  Halves = [Lo-Hi]
    ;   Middle is (Lo + Hi) // (2*Grain) * Grain,
        Above is Middle + Grain,
        Halves = [Lo-Middle, Above-Hi]
    ).
