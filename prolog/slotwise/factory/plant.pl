:- module(slotwise_plant,
          [ states_of/2, makers/2, takers/2, item_count/1, item_ceiling/2, cost_ceiling/1, usable/1, fits_from/2,
            scheme/2, counters/2,
            shortest/2, longest_output/3, entry/3, head/2, least_delay/2, item_level/2, resource_level/2,
            item_due/2, helper/1, grain/1, flow_floor/3
          ]).

/** <module> What follows from the plant alone

These tables are worked out when first asked for, and dropped with the problem.
*/

:- use_module('../problem').
:- use_module('../constraints/calendar_time').
:- use_module('../constraints/transition').
:- use_module('../search/control').
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

:- dynamic remembered/3, known_head/2, known_level/2.

slotwise_problem:forget :-
    retractall(remembered(_, _, _)),
    retractall(known_head(_, _)),
    retractall(known_level(_, _)).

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

sorted(Template, Goal, Set) :-
    findall(Template, Goal, List),
    sort(List, Set).

%!  item_count(-Count) is det.

item_count(Count) :-
    remember(items, 0, Count, aggregate_all(max(I), ( I = 0 ; name_of(item, I, _) ), Count)).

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

%!  usable(+State) is semidet.
%
%   The resource can get to State, and a batch of it fits once its inputs can be there.

usable(State) :-
    head(State, Head),
    fits_from(State, Head),
    once(state(State, Resource, _, _, _, _, _, _)),
    (   initial(Resource, Initial, _)
    ->  states_of(Resource, States),
        remember(reachable, Resource, Reachable, reachable([Initial], States, Reachable)),
        memberchk(State, Reachable)
    ;   true
    ).

%!  fits_from(+State, +Time) is semidet.
%
%   The state's calendar has enough working time left.

fits_from(State, Time) :-
    once(state(State, _, Duration-_, _, _, CalendarId, _, _)),
    problem_calendar(CalendarId, Calendar),
    earliest_fit(Calendar, Time, Duration, sup, _, _).

reachable([], _, []).
reachable([From|Queue], Unseen, [From|Reachable]) :-
    partition(may_follow(From), Unseen, Next, Others),
    append(Queue, Next, Later),
    reachable(Later, Others, Reachable).

may_follow(From, To) :-
    transition(From, To, _).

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

%!  head(+State, -Time) is det.
%
%   No batch of State starts before Time, for want of its inputs. Time is the
%   horizon where they can never be had.

head(State, Time) :-
    remember(heads, 0, done, settle_heads),
    (   known_head(State, Found)
    ->  Time = Found
    ;   horizon(Time)
    ).

settle_heads :-
    findall(State-Time,
            ( state(State, Resource, _, _, _, _, _, _),
              inputs_ready(State, Resource, Time),
              \+ ( known_head(State, Old), Old =< Time ) ),
            Better),
    (   Better == []
    ->  true
    ;   forall(member(State-Time, Better), ( retractall(known_head(State, _)), assertz(known_head(State, Time)) )),
        settle_heads
    ).

inputs_ready(State, Resource, Time) :-
    findall(Item, input(State, Item, _), Items),
    foldl(input_ready(Resource), Items, 0, Time).

input_ready(Resource, Item, Time0, Time) :-
    aggregate_all(min(T), arrival(Item, Resource, T), First),
    Time is max(Time0, First).

arrival(Item, Resource, Time) :-
    purchase(Supplier, Item, _, _, Available),
    link(Item, supplier(Supplier), resource(Resource), rule(Delay, _, _, _, _, _)),
    Time is Available + Delay.
arrival(Item, _, Time) :-
    least_delay(Item, Delay),
    output(State, Item, _),
    known_head(State, Head),
    shortest(State, Duration),
    Time is Head + Duration + Delay.

%!  item_level(+Item, -Level) is det.
%!  resource_level(+Resource, -Level) is det.
%
%   The number of production steps to the nearest order. An item that leads to
%   no order comes behind all others.

item_level(Item, Level) :-
    remember(levels, 0, done, settle_levels),
    (   known_level(Item, Found)
    ->  Level = Found
    ;   item_count(Level)
    ).

settle_levels :-
    sorted(Item, ( demand(_, _, Items, _, _, _, _, _), member(Item-_, Items) ), Ordered),
    spread_levels(Ordered, 0).

spread_levels([], _) :- !.
spread_levels(Items, Level) :-
    forall(member(Item, Items), assertz(known_level(Item, Level))),
    sorted(Input,
           ( member(Item, Items), output(State, Item, _), input(State, Input, _), \+ known_level(Input, _) ),
           Inputs),
    Next is Level + 1,
    spread_levels(Inputs, Next).

resource_level(Resource, Level) :-
    remember(level, Resource, Level,
             (   states_of(Resource, States),
                 aggregate_all(min(L), ( member(S, States), output(S, Item, _), item_level(Item, L) ), Level)
             ;   item_count(Level)
             )).

%!  helper(+State) is semidet.
%
%   State cleans, sets up or disposes: what it gives, if anything, comes in a
%   fixed amount and leads to no order.

helper(State) :-
    item_count(Beyond),
    once(state(State, _, _, size(Lo, Hi, _), _, _, _, _)),
    forall(output(State, Item, Amount),
           ( item_level(Item, Beyond), ( Lo =:= Hi -> true ; Amount = fixed(_) ) )).

%!  item_due(+Item, -Time) is det.
%
%   Roughly when Item is first wanted, as a guide to labelling.

item_due(Item, Time) :-
    remember(due, Item, Time, ( aggregate_all(min(T), wanted_at(Item, T), Time) ; horizon(Time) )).

wanted_at(Item, Due) :-
    demand(_, Order, Items, _, _, _, _, _),
    memberchk(Item-_, Items),
    order(Order, Due, _, _, _, _).
wanted_at(Item, Time) :-
    item_level(Item, Level),
    input(State, Item, _),
    output(State, Product, _),
    item_level(Product, Nearer),
    Nearer < Level,
    item_due(Product, Due),
    shortest(State, Duration),
    Time is Due - Duration.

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
