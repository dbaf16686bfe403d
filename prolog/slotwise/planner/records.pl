:- module(slotwise_planner_records, [has/2, set/2, new/2, sorted/4, endless/1]).

/** <module> The planner's mutable records

    has(Batch, batch(start=Start, end=End))     reads fields
    set(Batch, batch(size=Size))                writes them, until backtracking
    new(Batch, batch(start=0, ...))             needs every field

All three are compiled to plain unification and setarg/3. Records point at each
other in cycles: never copy, print or compare one, nor collect one by findall/3.
*/

:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).

% What is being planned. Penalty weighs broken rules; loose, spilled and slack are work lists.
fields(shop, [cost, penalty, ceiling, mood, loose, spilled, slack, budget, serial, batches,
              horizon, now, machines, kinds, items, orders, scale]).
% A typical batch's price and duration, and the penalty of a fault.
fields(scale, [price, pace, fault]).
% How the next greedy choices lean; see moods.pl.
fields(mood, [haste, noise, fill, top_up, longest, push]).
fields(machine, [id, chain, head, tail, counters, change]).
% A state. Counted and resets are bit sets over the machine's counters.
fields(kind, [id, machine, duration, sizes, runs, hours, costs, uses, ports, yields,
              repeat, counted, resets, service, head, price, unit_price]).
fields(item, [id, rank, makers, users, chain, surplus_cost, surplus_max, left, value, head, upstream]).
% Where an input or an order line may come from: Resource-Rule and Stock-Rule pairs.
fields(port, [item, amount, sources, offers]).
fields(inlet, [owner, port, missing, flows]).
fields(flow, [lot, inlet, rule, quantity]).
fields(line, [quantity, low, high, short_cost, over_cost, inlets]).
% The owner of an inlet is a batch or an order; both have their time first.
fields(order, [time, id, status, charge, fault, due, deadline, acceptable, late_cost, forecast, lines]).
% Members of chains begin with their time and their neighbours.
fields(batch, [start, previous, next, end, state, kind, size, work, entry, inlets, lots, id, status]).
fields(lot, [time, previous, next, source, item, yield, left, flows]).
fields(level, [time, previous, next, free]).
fields(link, [time, previous, next]).

%!  has(+Record, +Fields) is semidet.
%!  set(+Record, +Fields) is det.
%!  new(-Record, +Fields) is det.
%!  sorted(+Field, +Order, +Records, -Sorted) is det.
%!  endless(-Number) is det.
%
%   sorted/4 is sort/4 on a Field such as batch(start). Number stands for "no
%   limit" among times and quantities.

has(Record, Fields) :- compiled(has(Record, Fields), Goal), call(Goal).
set(Record, Fields) :- compiled(set(Record, Fields), Goal), call(Goal).
new(Record, Fields) :- compiled(new(Record, Fields), Goal), call(Goal).
sorted(Field, Order, Records, Sorted) :- compiled(sorted(Field, Order, Records, Sorted), Goal), call(Goal).
endless(Number) :- compiled(endless(Number), Goal), call(Goal).

compiled(endless(Number), Number = 0x10000000000000).
compiled(sorted(Field, Order, Records, Sorted), sort(Index, Order, Records, Sorted)) :-
    Field =.. [Name, Key],
    fields(Name, Names),
    position(Names, Key=_, Index-_).
compiled(has(Record, Fields), Goal) :-
    positions(Fields, Name, Arity, Pairs),
    (   Name == link
    ->  conjunction(Pairs, reading(Record), Goal)
    ;   pattern(Name, Arity, Pairs, Pattern),
        % SWI-Prolog 9.0 moves leading unifications into the head, and loses one if they are chained.
        Goal = (nonvar(Record), Record = Pattern)
    ).
compiled(set(Record, Fields), Goal) :-
    positions(Fields, _, _, Pairs),
    conjunction(Pairs, writing(Record), Goal).
compiled(new(Record, Fields), Record = Pattern) :-
    positions(Fields, Name, Arity, Pairs),
    ( length(Pairs, Arity) -> true ; domain_error(every_field, Fields) ),
    pattern(Name, Arity, Pairs, Pattern).

pattern(Name, Arity, Pairs, Pattern) :-
    functor(Pattern, Name, Arity),
    maplist(fill(Pattern), Pairs).

positions(Fields, Name, Arity, Pairs) :-
    Fields =.. [Name|Given],
    fields(Name, Names),
    length(Names, Arity),
    maplist(position(Names), Given, Pairs).

position(Names, Field=Value, Index-Value) :-
    ( nth1(Index, Names, Field) -> true ; existence_error(field, Field) ).

fill(Pattern, Index-Value) :- arg(Index, Pattern, Value).

reading(Record, Index-Value, arg(Index, Record, Value)).

writing(Record, Index-Value, setarg(Index, Record, Value)).

conjunction([Pair|Pairs], Access, Goal) :-
    call(Access, Pair, First),
    (   Pairs == []
    ->  Goal = First
    ;   Goal = (First, Rest),
        conjunction(Pairs, Access, Rest)
    ).

:- multifile system:goal_expansion/2.

system:goal_expansion(Access, Goal) :-
    memberchk(Access, [has(_, _), set(_, _), new(_, _), sorted(_, _, _, _), endless(_)]),
    prolog_load_context(module, Module),
    sub_atom(Module, 0, _, _, slotwise_planner_),
    compiled(Access, Goal).
