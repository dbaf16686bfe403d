:- module(slotwise_magnitudes, [item_ceiling/2, cost_ceiling/1, flow_floor/3, grain/1]).

/** <module> How large and how coarse the quantities and costs of a plant are
*/

:- use_module('../problem').
:- use_module(plant).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

%!  item_ceiling(+Item, -Quantity) is det.
%
%   No schedule needs to move more of Item than this.

item_ceiling(Item, Quantity) :-
    remember(ceiling, Item, Quantity, aggregate_all(sum(Q), ceiling_share(Item, Q), Quantity)).

ceiling_share(Item, Quantity) :-
    ( output(State, Item, Amount) ; input(State, Item, Amount) ),
    state(State, _, Shortest-_, size(_, Largest, _), _, _, _, _),
    taken(Amount, Largest, Each),
    horizon(Horizon),
    Quantity is Each * (Horizon // Shortest).
ceiling_share(Item, Quantity) :-
    link(Item, Source, order(Order), rule(_, _, quantity(Lot, _, Step), _, _, _)),
    demand(_, Order, Items, Wanted, Lo, _, _, _),
    memberchk(Item-_, Items),
    Source = supplier(_),
    Quantity is max(Wanted, Lo) + Lot + Step.

%!  cost_ceiling(-Cost) is det.
%
%   Above the cost of any schedule: its dearest price, times more than any sum of quantities and times.

cost_ceiling(Cost) :-
    remember(cost_ceiling, 0, Cost, ( aggregate_all(max(P), ( P = 1 ; price(P) ), Dearest), Cost is Dearest << 200 )).

price(Price) :-
    (   state(_, _, _, _, _, _, _, costs(A, B, C)), Prices = [A, B, C]
    ;   link(_, _, _, rule(_, _, _, A, B, C)), Prices = [A, B, C]
    ;   states_of_some_resource(States), member(From, States), member(To, States),
        transition(From, To, change(_, _, A)), Prices = [A]
    ;   ( purchase(_, _, A, _, _) ; surplus(_, A, _) ; mode(_, _, _, _, A, _, _) ), Prices = [A]
    ;   ( order(_, _, _, _, A, B) ; task(_, _, _, _, _, A, B) ), Prices = [A, B]
    ;   demand(_, _, Items, _, _, _, A, B), member(_-C, Items), Prices = [A, B, C]
    ),
    member(Price, Prices),
    integer(Price).

states_of_some_resource(States) :-
    resource_calendar(Resource, _),
    states_of(Resource, States).

%!  flow_floor(+Item, +Target, -Floor) is det.
%
%   Floor is floor(Cost, UnitCost, Largest): any flow of Item into Target costs
%   at least that, and carries at most Largest.

flow_floor(Item, Target, Floor) :-
    remember(floor(Target), Item, Floor, flow_floor_(Item, Target, Floor)).

flow_floor_(Item, Target, Floor) :-
    (   aggregate_all(floor(min(Cost), min(Unit), max(Largest)),
                      ( link(Item, Source, Target, rule(_, _, quantity(_, Hi, _), Cost, Unit, _)),
                        largest_flow(Item, Source, Hi, Largest) ),
                      Floor)
    ->  true
    ;   Floor = floor(0, 0, 1)
    ).

largest_flow(Item, Source, Hi, Largest) :-
    (   Source = resource(Resource)
    ->  output(State, Item, _),
        state(State, Resource, _, _, _, _, _, _),
        longest_output(State, Item, Most)
    ;   item_ceiling(Item, Most)
    ),
    ( Hi == sup -> Largest is max(1, Most) ; Largest is max(1, min(Hi, Most)) ).

%!  grain(-Grain) is det.
%
%   Every quantity that the model names is a multiple of Grain, and its ratios
%   are whole. Good schedules are then likely among the multiples.

grain(Grain) :-
    remember(grain, 0, Grain,
             ( findall(Q, ( named_quantity(Q), Q \== sup ), Quantities),
               foldl(common_divisor, Quantities, 0, Divisor),
               Grain is max(1, Divisor) )).

common_divisor(A, B, Divisor) :-
    Divisor is gcd(A, B).

named_quantity(Quantity) :-
    ( input(State, _, Amount) ; output(State, _, Amount) ),
    (   Amount = fixed(Quantity)
    ->  true
    ;   Amount = _/1
    ->  state(State, _, _, size(Lo, Hi, Step), _, _, _, _),
        ( member(Quantity, [Lo, Hi]) ; Step > 1, Quantity = Step )
    ;   Quantity = 1
    ).
named_quantity(Quantity) :-
    demand(_, _, _, Wanted, Lo, Hi, _, _),
    member(Quantity, [Wanted, Lo, Hi]).
named_quantity(Quantity) :-
    ( purchase(_, _, _, Quantity, _) ; surplus(_, _, Quantity) ).
named_quantity(Quantity) :-
    link(_, _, _, rule(_, _, quantity(Lo, Hi, Step), _, _, _)),
    member(Quantity, [Lo, Hi, Step]),
    Quantity \== 1.
