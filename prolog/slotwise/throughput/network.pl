:- module(slotwise_throughput_network,
          [ covered_network/0, prepare_network/0,
            makes/4, takes/4, bought/5, ordered/3, feeds/3, recipe/5, missing_price/2, most_batches/1
          ]).

/** <module> The problem as a state-task network with one stock for each item

An item enters its stock a little after a batch ends and leaves it a little
before one starts, so that every link's delay is kept whoever supplies whom.
*/

:- use_module('../problem').
:- use_module(library(aggregate)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

%!  makes(?State, ?Item, ?Amount, ?After) is nondet.
%!  takes(?State, ?Item, ?Amount, ?Before) is nondet.
%!  bought(?Item, ?Supplier, ?Time, ?Max, ?UnitCost) is nondet.
%!  ordered(?Order, ?Item, ?Before) is nondet.
%!  feeds(?Maker, ?Taker, ?Delay) is nondet.
%!  recipe(?State, ?Resource, ?Work, ?Sizes, ?BatchCost) is nondet.
%!  missing_price(?Line, ?UnitCost) is nondet.
%
%   The last is the penalty for each unit below a line's range.

:- dynamic makes/4, takes/4, bought/5, ordered/3, feeds/3, recipe/5, missing_price/2.

%!  covered_network is semidet.

covered_network :-
    objective(cost),
    \+ uncovered,
    \+ \+ ( demand(_, _, _, Quantity, Lo, _, Short, _), Lo < Quantity, Short > 0 ),
    \+ \+ ( state(_, _, _, size(Least, Most, Step), _, _, _, _), Most >= Least + 4*Step, 2*Most >= 3*Least ),
    aggregate_all(count, state(_, _, _, _, _, _, _, _), States),
    States =< 60,
    aggregate_all(count, demand(_, _, _, _, _, _, _, _), Lines),
    Lines =< 30,
    most_batches(Batches),
    Batches =< 60,
    forall(( source(Item, Source), target(Item, Target) ), free_link(Item, Source, Target)).

uncovered :- task(_, _, _, _, _, _, _).
uncovered :- now(_).
uncovered :- counter(_, _, _, _, _).
uncovered :- final(_, _).
uncovered :- state(_, _, _, _, Run-_, _, _, _), Run > 1.

%!  most_batches(-Count) is det.
%
%   About so many batches of mean length fill every resource.

most_batches(Count) :-
    horizon(Horizon),
    aggregate_all(sum(Horizon*States // Total),
                  ( resource_calendar(Resource, _),
                    aggregate_all(count-sum(Work), state(_, Resource, Work-_, _, _, _, _, _), States-Total),
                    States > 0
                  ),
                  Count).

source(Item, resource(Resource)) :- output(State, Item, _), state(State, Resource, _, _, _, _, _, _).
source(Item, supplier(Supplier)) :- purchase(Supplier, Item, _, _, _).

target(Item, resource(Resource)) :- input(State, Item, _), state(State, Resource, _, _, _, _, _, _).
target(Item, order(Order)) :- demand(_, Order, Items, _, _, _, _, _), member(Item-_, Items).

free_link(Item, Source, Target) :-
    link(Item, Source, Target, rule(Delay, MaxDelay, quantity(1, sup, 1), _, _, _)),
    horizon(Horizon),
    MaxDelay >= max(Delay, Horizon - 1).

%!  prepare_network is det.

prepare_network :-
    forall(member(Head, [ makes(_, _, _, _), takes(_, _, _, _), bought(_, _, _, _, _), ordered(_, _, _),
                          feeds(_, _, _), recipe(_, _, _, _, _), missing_price(_, _) ]),
           retractall(Head)),
    forall(derived(Fact), assertz(Fact)).

derived(recipe(State, Resource, Work, Sizes, Cost)) :-
    state(State, Resource, Work-_, Sizes, _, _, _, costs(PerBatch, PerTime, _)),
    Cost is PerBatch + PerTime*Work.
derived(makes(State, Item, Amount, After)) :-
    output(State, Item, Amount),
    state(State, Resource, _, _, _, _, _, _),
    entry_delay(Item, resource(Resource), After).
derived(takes(State, Item, Amount, Before)) :-
    input(State, Item, Amount),
    state(State, Resource, _, _, _, _, _, _),
    exit_delay(Item, resource(Resource), Before).
derived(bought(Item, Supplier, Time, Max, Cost)) :-
    purchase(Supplier, Item, Cost, Max, Available),
    entry_delay(Item, supplier(Supplier), After),
    Time is Available + After.
derived(ordered(Order, Item, Before)) :-
    target(Item, order(Order)),
    exit_delay(Item, order(Order), Before).
derived(feeds(Maker, Taker, Delay)) :-
    state(Maker, From, _, _, _, _, _, _),
    state(Taker, To, _, _, _, _, _, _),
    findall(Wait,
            ( output(Maker, Item, _), input(Taker, Item, _),
              entry_delay(Item, resource(From), After), exit_delay(Item, resource(To), Before),
              Wait is After + Before
            ),
            Waits),
    max_list(Waits, Delay).
derived(missing_price(Line, Price)) :-
    aggregate_all(sum(Cost), unit_price(Cost), PerUnit),
    aggregate_all(sum(Cost), lump_price(Cost), Lumps),
    demand(Line, _, _, _, Lo, _, _, _),
    Lo > 0,
    Price is 1 + 3*PerUnit + 3*Lumps/Lo.

unit_price(Cost) :- demand(_, _, _, _, _, _, Cost, _).
unit_price(Cost) :- purchase(_, _, Cost, _, _).
unit_price(Cost) :- surplus(_, Cost, _).
unit_price(Cost) :- state(_, _, _, _, _, _, _, costs(_, _, Cost)).

lump_price(Cost) :- state(_, _, Work-_, _, _, _, _, costs(PerBatch, PerTime, _)), Cost is PerBatch + PerTime*Work.
lump_price(Cost) :- order(_, Due, Deadline, _, Late, _), Cost is Late*max(0, Deadline - Due).

entry_delay(Item, Source, After) :-
    findall(Delay, link(Item, Source, _, rule(Delay, _, _, _, _, _)), Delays),
    ( min_list(Delays, Least) -> After = Least ; After = 0 ).

exit_delay(Item, Target, Before) :-
    findall(Rest,
            ( link(Item, Source, Target, rule(Delay, _, _, _, _, _)),
              entry_delay(Item, Source, After),
              Rest is Delay - After
            ),
            Rests),
    max_list([0|Rests], Before).
