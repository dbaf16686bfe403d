:- module(slotwise_planner_supply, [supply/2, supply_in_turn/2]).

/** <module> Filling inlets, from the orders back to the purchases

All that is missing of one item is covered at once, so that lots are shared:
from leftovers, by enlarging batches, by purchase and by new runs. That opens
inlets further upstream.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../problem', [given/3]).
:- use_module(batches).
:- use_module(chain).
:- use_module(estimates).
:- use_module(flows).
:- use_module(placement).
:- use_module(push, [push/3]).
:- use_module(records).
:- set_prolog_flag(optimise, true).

%   How many lots before the earliest need are looked at for leftovers and room.
lookback(24).

%!  supply(+Shop, +Inlets) is semidet.
%
%   Recipes with a cycle could pull for ever, hence the limit on rounds.

supply(Shop, Inlets) :-
    has(Shop, shop(items=Items)),
    compound_name_arity(Items, _, Count),
    Rounds is 20 + 4*Count,
    supply(Inlets, [], Rounds, Shop).

supply(Opened, Agenda0, Rounds, Shop) :-
    enlist(Opened, Shop, Agenda0, Agenda1),
    (   keysort(Agenda1, [Key-Inlet|Agenda2])
    ->  Rounds > 0,
        affordable(Shop, Agenda1),
        same_key(Agenda2, Key, Others, Agenda),
        has(Inlet, inlet(port=Port)),
        has(Port, port(item=Item)),
        cover(Shop, Item, [Inlet|Others], More),
        Left is Rounds - 1,
        supply(More, Agenda, Left, Shop)
    ;   true
    ).

%!  supply_in_turn(+Shop, +Groups) is semidet.
%
%   Supplies one list of inlets after another, keeping some of the budget for those to come.

supply_in_turn(_, []).
supply_in_turn(Shop, [Inlets|Groups]) :-
    has(Shop, shop(budget=Budget)),
    (   Budget == none
    ->  supply(Shop, Inlets)
    ;   append(Groups, Waiting),
        least_cost(Waiting, Reserve),
        Own is Budget - Reserve,
        set(Shop, shop(budget=Own)),
        supply(Shop, Inlets),
        set(Shop, shop(budget=Budget))
    ),
    supply_in_turn(Shop, Groups).

%   A move is given up as soon as it cannot be expected to stay within the shop's budget.
affordable(Shop, Agenda) :-
    has(Shop, shop(cost=Cost, budget=Budget)),
    (   Budget == none
    ->  true
    ;   pairs_values(Agenda, Inlets),
        least_cost(Inlets, Owed),
        Cost + Owed =< Budget
    ).

least_cost(Listed, Cost) :-
    distinct_by_time(Listed, Inlets),
    foldl(add_worth, Inlets, 0, Cost).

add_worth(Inlet, Sum0, Sum) :-
    has(Inlet, inlet(port=Port, missing=Missing)),
    has(Port, port(item=Item, offers=Offers)),
    has(Item, item(value=Value)),
    ( Offers == [] -> Sum is Sum0 + Missing*Value ; Sum = Sum0 ).

%   What cannot be made is bought on the spot.
enlist([], _, Agenda, Agenda).
enlist([Inlet|Inlets], Shop, Agenda0, Agenda) :-
    has(Inlet, inlet(port=Port, missing=Missing)),
    has(Port, port(item=Item, sources=Sources)),
    (   Missing =:= 0
    ->  Agenda1 = Agenda0
    ;   Sources == []
    ->  buy_all(Shop, Inlet),
        Agenda1 = Agenda0
    ;   has(Item, item(id=Id, rank=Rank)),
        Key is Id - Rank << 24,
        Agenda1 = [Key-Inlet|Agenda0]
    ),
    enlist(Inlets, Shop, Agenda1, Agenda).

same_key(Pairs, Key, Inlets, Rest) :-
    (   Pairs = [Key-Inlet|More]
    ->  Inlets = [Inlet|Others],
        same_key(More, Key, Others, Rest)
    ;   Inlets = [], Rest = Pairs
    ).

cover(Shop, Item, Listed, Opened) :-
    distinct_by_time(Listed, Inlets),
    spare_lots(Item, Inlets, Leftovers, Roomy),
    ( Leftovers == [] -> true ; maplist(take_leftovers(Shop, Item, Leftovers), Inlets) ),
    hasten_loose(Shop, Item, Inlets),
    include(wanting, Inlets, Wanting),
    top_up(Shop, Item, Roomy, Wanting, Opened, Tail),
    buy_bargains(Shop, Item, Wanting),
    reverse(Wanting, LatestFirst),
    make(Shop, Item, LatestFirst, Tail).

wanting(Inlet) :-
    has(Inlet, inlet(missing=Missing)),
    Missing > 0.

distinct_by_time(Listed, Inlets) :-
    keyed_by_owner(Listed, Pairs),
    sort(1, @<, Pairs, Sorted),
    pairs_values(Sorted, Inlets).

keyed_by_owner([], []).
keyed_by_owner([Inlet|Inlets], [at(Time, Id, Item)-Inlet|Pairs]) :-
    inlet_item(Inlet, Item),
    has(Inlet, inlet(owner=Owner)),
    (   has(Owner, batch(start=Time, id=Id))
    ->  true
    ;   has(Owner, order(time=Time, id=Order)),
        Id is -Order
    ),
    keyed_by_owner(Inlets, Pairs).

make(Shop, Item, Inlets0, Opened) :-
    include(wanting, Inlets0, Inlets),
    (   Inlets == []
    ->  Opened = []
    ;   make_run(Shop, Item, Inlets, Opened, Tail)
    ->  make(Shop, Item, Inlets, Tail)
    ;   maplist(buy_all(Shop), Inlets)
    ->  Opened = []
    ;   Inlets = [Latest|_],
        need_sooner(Shop, Latest),
        make_run(Shop, Item, Inlets, Opened, Tail)
    ->  make(Shop, Item, Inlets, Tail)
    ).

%   Where an input does not keep and its makers are busy, the consumer goes back to meet them.
need_sooner(Shop, Inlet) :-
    has(Inlet, inlet(owner=Batch, port=Port)),
    has(Batch, batch(end=End, work=Work)),
    has(Port, port(sources=[_-rule(_, MaxDelay, _, _, _, _)|_])),
    MaxDelay < End,
    member(Times, [1, 3, 8, 20]),
    Until is End - Times*Work,
    push(Shop, Batch, Until).

%   Leftovers come oldest first, and the lots whose batches can grow newest first.
spare_lots(Item, Inlets, Leftovers, Roomy) :-
    (   Inlets = [First|_]
    ->  last(Inlets, Last),
        inlet_time(First, From),
        inlet_time(Last, Until),
        has(Item, item(chain=Chain)),
        seek(Chain, Until, Lot),
        lookback(Count),
        spare_lots(Lot, From, Count, [], Leftovers, Roomy)
    ;   Leftovers = [], Roomy = []
    ).

spare_lots(Lot, From, Count, Leftovers0, Leftovers, Roomy) :-
    has(Lot, lot(time=Time, previous=Earlier, source=Batch, left=Left)),
    (   ( Batch == none ; Count =:= 0 )
    ->  Leftovers = Leftovers0, Roomy = []
    ;   has(Batch, batch(kind=Kind, size=Size, status=Status)),
        has(Kind, kind(sizes=size(_, Hi, _))),
        ( Size < Hi, Status == live -> Roomy = [Lot|More] ; Roomy = More ),
        ( Left > 0 -> Leftovers1 = [Lot|Leftovers0] ; Leftovers1 = Leftovers0 ),
        ( ( Left > 0 ; Time > From ) -> Rest = Count ; Rest is Count - 1 ),
        spare_lots(Earlier, From, Rest, Leftovers1, Leftovers, More)
    ).

take_leftovers(Shop, Item, Lots, Inlet) :-
    has(Inlet, inlet(missing=Missing)),
    (   Missing > 0,
        Lots = [Lot|Later]
    ->  ignore(take_leftover(Shop, Item, Lot, Inlet)),
        take_leftovers(Shop, Item, Later, Inlet)
    ;   true
    ).

take_leftover(Shop, Item, Lot, Inlet) :-
    has(Lot, lot(time=Ready, left=Left)),
    Left > 0,
    has(Inlet, inlet(missing=Missing)),
    inlet_time(Inlet, Time),
    lot_rule(Lot, Inlet, Rule),
    in_time(Lot, Time, Rule),
    flow_quantity(Rule, Missing, Left, Quantity),
    has(Item, item(value=Value, upstream=Upstream, surplus_cost=Waste, surplus_max=Allowed)),
    Rule = rule(Delay, _, _, _, _, Storing),
    ( endless(Allowed) -> Quantity*(Storing*(Time - Ready - Delay) - Value - Waste) =< Upstream ; true ),
    send(Shop, Lot, Inlet, Rule, Quantity).

%   What a move has set free but is too late is pushed earlier, which keeps its lots as they are.
hasten_loose(Shop, Item, Inlets) :-
    has(Shop, shop(loose=Loose)),
    (   Loose \== [],
        include(wanting, Inlets, [First|Others])
    ->  convlist(inlet_lot(First), Loose, Found),
        sort(1, @=<, Found, Lots),
        maplist(hasten_for(Shop, Item, Lots), [First|Others])
    ;   true
    ).

hasten_for(Shop, Item, Lots, Inlet) :-
    (   wanting(Inlet),
        Lots = [Lot|Later]
    ->  ignore(hasten(Shop, Item, Lot, Inlet)),
        hasten_for(Shop, Item, Later, Inlet)
    ;   true
    ).

hasten(Shop, Item, Lot, Inlet) :-
    has(Lot, lot(source=Batch, left=Left)),
    Left > 0,
    lot_rule(Lot, Inlet, rule(Delay, _, _, _, _, _)),
    inlet_time(Inlet, Time),
    Until is Time - Delay,
    push(Shop, Batch, Until),
    take_leftover(Shop, Item, Lot, Inlet).

%   Enlarges batches if that covers everything, or saves the odd batch of a new run.
top_up(Shop, Item, Lots, Inlets, Opened, Tail) :-
    (   Lots = [_|_],
        has(Shop, shop(cost=Before, mood=Mood)),
        has(Mood, mood(top_up=Zeal, haste=Haste)),
        Zeal > 0,
        missing(Inlets, Total),
        foldl(add_room, Lots, 0, Room),
        top_up_quota(Item, Total, Room, Haste, Quota, Saving),
        grow_for(Inlets, Lots, Shop, Quota, Opened, Tail),
        has(Shop, shop(cost=After)),
        After - Before =< Zeal*Saving
    ->  true
    ;   Opened = Tail
    ).

top_up_quota(Item, Total, Room, Haste, Quota, Saving) :-
    has(Item, item(makers=Makers, upstream=Upstream)),
    lot_estimate(Item, Total, Haste, Whole),
    (   Room >= Total,
        Makers = [maker(Kind, _, Full)|_],
        Quota = Total,
        material_cost(Kind, Full, Quota, Material),
        Saving is Whole - Material + Upstream/2
    ;   foldl(odd_batch(Item, Total, Room, Haste, Whole), Makers, 0-0, Saving-Quota),
        Quota > 0
    ).

odd_batch(Item, Total, Room, Haste, Whole, maker(Kind, _, Full), Best0, Best) :-
    Rest is (max(1, Total - Room) + Full - 1) // Full * Full,
    Quota is Total - Rest,
    (   Quota > 0,
        lot_estimate(Item, Rest, Haste, Smaller),
        material_cost(Kind, Full, Quota, Material),
        Saving is Whole - Smaller - Material,
        Best0 = Most-_,
        Saving > Most
    ->  Best = Saving-Quota
    ;   Best = Best0
    ).

material_cost(Kind, Full, Quantity, Cost) :-
    has(Kind, kind(sizes=size(_, Hi, _), costs=costs(_, _, PerSize), unit_price=Unit)),
    Cost is (Unit - PerSize)*Quantity*Hi/Full.

add_room(Lot, Sum0, Sum) :-
    room(Lot, _, Room),
    Sum is Sum0 + Room.

room(Lot, Used, Room) :-
    has(Lot, lot(source=Batch, yield=Yield, left=Left)),
    has(Batch, batch(kind=Kind, size=Size)),
    has(Kind, kind(sizes=size(_, Hi, _))),
    given(Yield, Size, Made),
    given(Yield, Hi, Full),
    Used is Made - Left,
    Room is Full - Used.

grow_for(Inlets, Lots, Shop, Quota, Opened, Tail) :-
    (   Quota =:= 0
    ->  Opened = Tail
    ;   Inlets = [Inlet|Later],
        foldl(grow(Shop, Inlet), Lots, Quota-Opened, Left-More),
        grow_for(Later, Lots, Shop, Left, More, Tail)
    ).

grow(Shop, Inlet, Lot, Quota0-Opened, Quota-Tail) :-
    has(Inlet, inlet(missing=Missing)),
    (   min(Quota0, Missing) > 0,
        inlet_time(Inlet, Time),
        lot_rule(Lot, Inlet, Rule),
        in_time(Lot, Time, Rule),
        room(Lot, Used, Room),
        Available is min(Room, Quota0),
        flow_quantity(Rule, Missing, Available, Quantity),
        has(Lot, lot(source=Batch, yield=Yield)),
        has(Batch, batch(kind=Kind, size=Old, inlets=Own)),
        has(Kind, kind(sizes=Sizes)),
        Needed is Used + Quantity,
        size_for(Yield, Sizes, Needed, Least),
        Size is max(Old, Least),
        resize(Shop, Batch, Size),
        send(Shop, Lot, Inlet, Rule, Quantity)
    ->  Quota is Quota0 - Quantity,
        append(Own, Tail, Opened)
    ;   Quota = Quota0, Opened = Tail
    ).

%   Buys at the prices that beat making.
buy_bargains(Shop, Item, Inlets) :-
    (   member(Inlet, Inlets),
        has(Inlet, inlet(port=Port)),
        has(Port, port(offers=[_|_])),
        missing(Inlets, Total),
        Total > 0
    ->  has(Shop, shop(mood=Mood)),
        has(Mood, mood(haste=Haste, noise=Noise)),
        has(Item, item(upstream=Upstream)),
        lot_estimate(Item, Total, Haste, Making),
        Limit is (Making + Upstream/2 + 4*Noise*(random_float - 0.5)) / Total,
        maplist(buy(Shop, Limit), Inlets)
    ;   true
    ).

buy_all(Shop, Inlet) :-
    buy(Shop, inf, Inlet),
    has(Inlet, inlet(missing=0)).

buy(Shop, Limit, Inlet) :-
    has(Inlet, inlet(port=Port)),
    has(Port, port(offers=Offers)),
    buy_from(Offers, Shop, Limit, Inlet).

buy_from(Offers, Shop, Limit, Inlet) :-
    has(Inlet, inlet(missing=Missing)),
    (   Missing > 0,
        Offers = [Lot-Rule|Dearer],
        Rule = rule(_, _, _, _, Unit, _),
        Unit =< Limit
    ->  (   inlet_time(Inlet, Time),
            in_time(Lot, Time, Rule),
            has(Lot, lot(left=Left)),
            flow_quantity(Rule, Missing, Left, Quantity),
            send(Shop, Lot, Inlet, Rule, Quantity)
        ->  true
        ;   true
        ),
        buy_from(Dearer, Shop, Limit, Inlet)
    ;   true
    ).
