:- module(slotwise_planner_moves, [any_move/1, move/2, compact/1]).

/** <module> The moves of the local search

Most of them take a few related runs, order lines or whole orders out of the plan,
with all that only they needed, and supply them again in a random mood. That
changes machines, sequence, lot sizes and times at once. A move that fails, or
that the search rejects, is undone by backtracking.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../problem', [objective/1]).
:- use_module(construct).
:- use_module(disposal).
:- use_module(flows).
:- use_module(moods).
:- use_module(orders).
:- use_module(picks).
:- use_module(push, [settle/1]).
:- use_module(rebridge).
:- use_module(records).
:- use_module(shift).
:- use_module(shop).
:- use_module(supply).
:- use_module(trim).
:- set_prolog_flag(optimise, true).

%!  any_move(-Move) is multi.

any_move(runs(Count, Waves)) :- member(Count-Waves, [0-1, 0-2, 0-50, 1-1, 1-50, 3-50]).
any_move(lines(Count)) :- member(Count, [0, 1, 2]).
any_move(orders(Count)) :- member(Count, [0, 1, 3]).
any_move(rebridge).
any_move(retime).
any_move(recycle).

%!  move(+Move, +Shop) is semidet.

move(Move, Shop) :-
    set_mood(Shop, curious),
    has(Shop, shop(horizon=Horizon)),
    makespan(Shop, End),
    Ceiling is max(Horizon, End),
    set(Shop, shop(ceiling=Ceiling, slack=[])),
    change(Move, Shop),
    !,
    ( ( objective(makespan) ; End > Horizon ) -> compact(Shop) ; true ).

change(runs(Count, Waves), Shop) :-
    pick_batches(Shop, Count, Batches),
    ( Waves > 2 -> Steps is random(2) ; Steps = 0 ),
    maplist(downstream(Steps), Batches, Consumers),
    maplist(cut_run(Shop), Consumers, Groups),
    rebuild(Shop, Waves, resupply(Shop, Groups)).
change(lines(Count), Shop) :-
    pick_batches(Shop, Count, Batches),
    convlist(served_inlet, Batches, Inlets),
    maplist(cut_inlet(Shop), Inlets, Groups),
    rebuild(Shop, 50, resupply(Shop, Groups)).
change(orders(Count), Shop) :-
    pick_orders(Shop, Count, Orders),
    maplist(new_aim(Shop), Orders, Aims),
    maplist(withdraw(Shop), Orders),
    rebuild(Shop, 50, serve_again(Shop, Aims)).
change(rebridge, Shop) :-
    any_batch(Shop, Batch),
    ( chance(0.7) -> run_start(Batch, Next) ; Next = Batch ),
    set(Shop, shop(budget=none)),
    rebridge(Shop, Next),
    finish(Shop).
change(retime, Shop) :-
    pick_batches(Shop, 0, Batches),
    stretch(Shop, Batches, Stretch),
    ( chance(0.5) -> pull_early(Shop, Stretch) ; true ),
    ( chance(0.3) -> delay_an_order(Shop, Batches) ; true ),
    shift_stretch(Shop, late, Stretch),
    ( chance(0.5) -> shift_stretch(Shop, cheap, Stretch) ; true ).
change(recycle, Shop) :-
    any_batch(Shop, Batch),
    has(Batch, batch(lots=Lots)),
    Lots = [_, _|_],
    random_member(Lot, Lots),
    has(Lot, lot(left=Left)),
    Left > 0,
    use_up(Shop, Lot),
    has(Lot, lot(flows=[Flow|_])),
    has(Flow, flow(inlet=Inlet)),
    has(Inlet, inlet(owner=Taker)),
    ignore(replace_supply(Shop, Taker)),
    dispose(Shop, []).

%   What recycling gives back replaces what is bought or made for a later batch.
replace_supply(Shop, Taker) :-
    has(Taker, batch(lots=Lots, end=End)),
    random_member(Lot, Lots),
    has(Lot, lot(item=Item)),
    has(Item, item(users=Users)),
    random_member(Kind-Port, Users),
    has(Kind, kind(id=State)),
    stretch(Shop, [Taker], _-Until),
    From is End - 1,
    batches_between(Shop, From, Until, Batches),
    convlist(port_inlet(State, Port), Batches, Inlets),
    random_member(Inlet, Inlets),
    cut_inlet(Shop, Inlet, Group),
    resupply(Shop, [Group]).

port_inlet(State, Port, Batch, Inlet) :-
    has(Batch, batch(state=State, inlets=Inlets, status=live)),
    member(Inlet, Inlets),
    has(Inlet, inlet(port=Own)),
    same_term(Own, Port),
    !.

pick_batches(Shop, Most, Batches) :-
    any_batch(Shop, Batch),
    Count is Most,
    related_batches(Shop, Count, [Batch], Batches).

cut_run(Shop, Batch, Inlets) :-
    run_around(Batch, Run),
    foldl(cut_batch(Shop), Run, Inlets, []).

cut_batch(Shop, Batch, Inlets, Tail) :-
    has(Batch, batch(lots=Lots)),
    foldl(cut_lot(Shop), Lots, Inlets, Tail),
    has(Shop, shop(loose=Loose)),
    set(Shop, shop(loose=[Batch|Loose])).

cut_inlet(Shop, Inlet, [Inlet]) :-
    received(Inlet, Quantity),
    release(Shop, Inlet, Quantity).

%   With few Waves of trimming, what lies further upstream is kept to be used again.
rebuild(Shop, Waves, Refill) :-
    trim(Shop, Waves, Opened),
    ( has(Shop, shop(loose=[])) -> true ; set(Shop, shop(budget=none)) ),
    call(Refill),
    set(Shop, shop(budget=none)),
    supply(Shop, Opened),
    tidy(Shop),
    has(Shop, shop(slack=Eased)),
    drop_spare_bridges(Shop, Eased),
    finish(Shop).

finish(Shop) :-
    tidy(Shop),
    dispose(Shop, []),
    has(Shop, shop(cost=Before)),
    (   settle(Shop),
        has(Shop, shop(cost=After)),
        After =< Before
    ->  true
    ;   true
    ).

resupply(Shop, Groups) :-
    append(Groups, Inlets),
    (   chance(0.5)
    ->  supply(Shop, Inlets)
    ;   random_permutation(Groups, Shuffled),
        supply_in_turn(Shop, Shuffled)
    ),
    convlist(ordering_owner, Inlets, Owners),
    sorted(order(id), @<, Owners, Orders),
    maplist(deliver_early(Shop), Orders).

ordering_owner(Inlet, Order) :-
    has(Inlet, inlet(owner=Order)),
    has(Order, order(status=served)).

%   An order at fault is the likeliest pick. The others are near it in time, or in its way.
pick_orders(Shop, Most, Orders) :-
    has(Shop, shop(orders=Table, penalty=Penalty)),
    any_of(Table, Any),
    (   Penalty > 0, chance(0.7),
        elements(Table, All),
        include(at_fault, All, Faulty),
        random_member(First, Faulty)
    ->  true
    ;   First = Any
    ),
    Count is Most,
    length(Others, Count),
    maplist(order_near(Shop, First), Others),
    sorted(order(id), @<, [First|Others], Distinct),
    exclude(in_the_past, Distinct, Orders),
    Orders \== [].

at_fault(Order) :-
    has(Order, order(fault=Fault)),
    Fault > 0.

in_the_past(Order) :-
    has(Order, order(status=fixed)).

order_near(Shop, Order, Other) :-
    has(Shop, shop(machines=Machines, orders=Table)),
    has(Order, order(time=Time)),
    (   chance(0.8),
        any_of(Machines, Machine),
        batch_around(Shop, Machine, Time, Batch),
        served_inlet(Batch, Inlet)
    ->  has(Inlet, inlet(owner=Other))
    ;   any_of(Table, Other)
    ).

new_aim(Shop, Order, Order-Aim) :-
    has(Shop, shop(scale=Scale)),
    has(Scale, scale(pace=Pace)),
    has(Order, order(time=Time, status=Status)),
    best_time(Shop, Order, Best),
    (   objective(makespan)
    ->  makespan(Shop, End),
        Aim is min(Best, max(0, End - random(3*Pace)))
    ;   Status == served, Time > Best, chance(0.8)
    ->  Aim is Best + truncate((Time - Best + Pace/2)*sqrt(random_float))
    ;   chance(0.85)
    ->  Aim = Best
    ;   Aim is max(0, Best + random(6*Pace) - 4*Pace)
    ).

serve_again(Shop, Aims) :-
    exclude(postponed, Aims, Kept),
    random_member(Policy, [plain, varied]),
    (   chance(0.4),
        maplist(delivery(Shop), Kept, Deliveries),
        serve(Shop, Deliveries, Policy, together)
    ->  true
    ;   random_permutation(Kept, Shuffled),
        maplist(serve_one(Shop, Policy), Shuffled)
    ).

postponed(Order-_) :-
    \+ has(Order, order(forecast=none)),
    chance(0.3).

delivery(Shop, Order-Aim, Order-Time) :-
    delivery_time(Shop, Order, Aim, Time).

serve_one(Shop, Policy, Order-Aim) :-
    (   has(Shop, shop(budget=Budget)),
        ( Budget == none -> Tries = 7 ; Tries = 1 ),
        serve_soon(Shop, Order, Aim, Tries, [Policy-by_line])
    ->  true
    ;   has(Shop, shop(penalty=Penalty, budget=none)),
        has(Order, order(fault=Fault)),
        ( Fault =:= 0 ; Penalty > Fault )
    ).

delay_an_order(Shop, [Batch]) :-
    served_inlet(Batch, Inlet),
    has(Inlet, inlet(owner=Order)),
    has(Shop, shop(scale=Scale)),
    has(Scale, scale(pace=Pace)),
    Delay is 1 + random(2*Pace),
    deliver_later(Shop, Order, Delay).

%   From-Until reaches back and forth from one of the picks, over a few hundred batches at most.
stretch(Shop, Picks, From-Until) :-
    random_member(Pick, Picks),
    has(Pick, link(time=Time)),
    has(Shop, shop(scale=Scale)),
    has(Scale, scale(pace=Pace)),
    Reach is Pace*(6 + random(20)),
    From is Time - Reach,
    Until is Time + Reach // 2.

shift_stretch(Shop, Direction, From-Until) :-
    batches_between(Shop, From, Until, Batches),
    shift(Shop, Direction, Batches).

pull_early(Shop, From-Until) :-
    shift_stretch(Shop, early, From-Until),
    has(Shop, shop(orders=Table)),
    elements(Table, All),
    include(delivered_within(From, Until), All, Orders),
    maplist(deliver_early(Shop), Orders).

delivered_within(From, Until, Order) :-
    has(Order, order(time=Time, status=served, due=Due)),
    Time > max(Due, From),
    Time =< Until + (Until - From).

%!  compact(+Shop) is det.
%
%   Everything as early as it can be.

compact(Shop) :-
    endless(Endless),
    pull_early(Shop, -1-Endless).
