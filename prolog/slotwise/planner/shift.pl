:- module(slotwise_planner_shift, [shift/3, batches_between/4]).

/** <module> Moving batches in time, with the sequence and the flows kept

Pushing a stretch early and then late closes its gaps, which makes room for new
runs and shortens the waits.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../search/control', [tick/1]).
:- use_module(bridges, [change/3]).
:- use_module(chain).
:- use_module(flows).
:- use_module(pools).
:- use_module(records).
:- use_module(shop).
:- set_prolog_flag(optimise, true).

%!  batches_between(+Shop, +From, +Until, -Batches) is det.
%
%   The batches that start after From and by Until.

batches_between(Shop, From, Until, Batches) :-
    has(Shop, shop(machines=Table)),
    elements(Table, Machines),
    foldl(machine_batches(From, Until), Machines, Batches, []).

machine_batches(From, Until, Machine, Batches, Tail) :-
    has(Machine, machine(chain=Chain)),
    seek(Chain, From, Before),
    following(Before, Until, Batches, Tail).

following(Before, Until, Batches, Tail) :-
    has(Before, batch(next=Batch)),
    has(Batch, batch(start=Start, status=Status)),
    (   Start =< Until, Status \== edge
    ->  Batches = [Batch|Later],
        following(Batch, Until, Later, Tail)
    ;   Batches = Tail
    ).

%!  shift(+Shop, +Direction, +Batches) is det.
%
%   Direction is `early`, `late`, or `cheap` for early where that saves storing.

shift(Shop, Direction, Batches) :-
    ( Direction == late -> sort(1, @>=, Batches, Sorted) ; sort(1, @=<, Batches, Sorted) ),
    length(Batches, Count),
    Work is Count // 12 + 1,
    tick(Work),
    shift_each(Sorted, Direction, Shop).

shift_each([], _, _).
shift_each([Batch|Batches], Direction, Shop) :-
    ( shift_batch(Direction, Shop, Batch) -> true ; true ),
    shift_each(Batches, Direction, Shop).

shift_batch(Direction, Shop, Batch) :-
    has(Batch, batch(start=Start0, end=End0, kind=Kind, work=Work, inlets=Inlets, lots=Lots, status=live)),
    has(Kind, kind(duration=Work, uses=Uses)),
    (   Direction == late
    ->  has(Shop, shop(horizon=Horizon)),
        neighbour_limits(late, Batch, MachineStart, MachineEnd),
        Last is min(MachineEnd, Horizon),
        Last > End0,
        outflow_limit(Lots, late, Last, EndLimit),
        EndLimit > End0,
        inflow_limit(Inlets, late, MachineStart, StartLimit),
        Until is min(EndLimit, StartLimit + Work),
        Until > End0,
        hold(Uses, Start0, End0, -1),
        latest_span(Kind, Start0-Until, Start, End),
        Start > Start0
    ;   has(Shop, shop(now=Now)),
        neighbour_limits(early, Batch, MachineStart, MachineEnd),
        First is max(MachineStart, Now),
        First < Start0,
        inflow_limit(Inlets, early, First, StartLimit),
        outflow_limit(Lots, early, MachineEnd, EndLimit),
        From is max(StartLimit, EndLimit - Work),
        From < Start0,
        hold(Uses, Start0, End0, -1),
        earliest_span(Kind, From-End0, Start, End),
        End < End0
    ),
    foldl(inlet_rate, Inlets, 0, In),
    foldl(lot_rate, Lots, 0, Out),
    Cost is In*(Start - Start0) - Out*(End - End0),
    ( Direction == cheap -> Cost < 0 ; true ),
    add_cost(Shop, Cost),
    hold(Uses, Start, End, 1),
    set(Batch, batch(start=Start, end=End)),
    maplist(move_lot(End), Lots).

neighbour_limits(Direction, Batch, Start, End) :-
    has(Batch, batch(previous=Previous, next=Next, state=State, kind=Kind)),
    has(Kind, kind(repeat=Repeat)),
    has(Previous, batch(end=Ended, state=From)),
    has(Next, batch(start=Starts, state=To)),
    ( From =:= State -> Into = Repeat ; change(From, State, Into) ),
    ( To =:= State -> Out = Repeat ; change(State, To, Out) ),
    Into = change(Before, MostBefore, _),
    Out = change(After, MostAfter, _),
    (   Direction == late
    ->  Start is Ended + MostBefore, End is Starts - After
    ;   Start is Ended + Before, End is Starts - MostAfter
    ).

inflow_limit([], _, Limit, Limit).
inflow_limit([Inlet|Inlets], Direction, Limit0, Limit) :-
    has(Inlet, inlet(flows=Flows)),
    start_limit(Flows, Direction, Limit0, Limit1),
    inflow_limit(Inlets, Direction, Limit1, Limit).

start_limit([], _, Limit, Limit).
start_limit([Flow|Flows], Direction, Limit0, Limit) :-
    has(Flow, flow(lot=Lot, rule=rule(Delay, MaxDelay, _, _, _, _))),
    has(Lot, lot(time=Ready)),
    ( Direction == late -> Limit1 is min(Limit0, Ready + MaxDelay) ; Limit1 is max(Limit0, Ready + Delay) ),
    start_limit(Flows, Direction, Limit1, Limit).

outflow_limit([], _, Limit, Limit).
outflow_limit([Lot|Lots], Direction, Limit0, Limit) :-
    has(Lot, lot(flows=Flows)),
    end_limit(Flows, Direction, Limit0, Limit1),
    outflow_limit(Lots, Direction, Limit1, Limit).

end_limit([], _, Limit, Limit).
end_limit([Flow|Flows], Direction, Limit0, Limit) :-
    has(Flow, flow(inlet=Inlet, rule=rule(Delay, MaxDelay, _, _, _, _))),
    inlet_time(Inlet, Time),
    ( Direction == late -> Limit1 is min(Limit0, Time - Delay) ; Limit1 is max(Limit0, Time - MaxDelay) ),
    end_limit(Flows, Direction, Limit1, Limit).

inlet_rate(Inlet, Rate0, Rate) :-
    has(Inlet, inlet(flows=Flows)),
    storing_rate(Flows, Rate0, Rate).

lot_rate(Lot, Rate0, Rate) :-
    has(Lot, lot(flows=Flows)),
    storing_rate(Flows, Rate0, Rate).

move_lot(Time, Lot) :-
    has(Lot, lot(previous=Earlier, next=Later, item=Item)),
    has(Earlier, lot(time=From)),
    has(Later, lot(time=Until)),
    set(Lot, lot(time=Time)),
    (   From =< Time, Time =< Until
    ->  true
    ;   has(Item, item(chain=Chain)),
        unlink(Chain, Lot),
        seek(Chain, Time, Previous),
        has(Previous, lot(next=Next)),
        set(Lot, lot(previous=Previous, next=Next)),
        link_after(Previous, Lot)
    ).
