:- module(slotwise_neighbourhoods, 
          [ neighbourhood_kinds/2, neighbourhood/4, insertion/4, with_helpers/2, partners/3, roles/4, first/3 ]).

/** <module> Which part of a schedule to free

A kind picks some batches to free. Those they feed or are fed by come loose,
those around slide, and gaps open on the other resources that could do the job.
The result is a choice for cut_part/4. The past is never touched.
*/

:- use_module('../problem').
:- use_module(part).
:- use_module(plant).
:- use_module(schedules).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(random)).
:- set_prolog_flag(optimise, true).

%!  neighbourhood_kinds(+Index, -Kinds) is det.

neighbourhood_kinds(Index, Kinds) :-
    findall(Kind, kind(Index, Kind), Kinds).

kind(_, Kind) :- member(Kind, [window, resource, order, items, sizes, timing]).
kind(_, insert) :- \+ \+ ( order(_, _, _, _, LateCost, Forecast), ( Forecast \== none ; LateCost > 0 ) ).
kind(_, tasks) :- \+ \+ task(_, _, _, _, _, _, _).

%!  neighbourhood(+Kind, +Size, +Index, -Choice) is semidet.
%
%   About Size batches are freed.

neighbourhood(tasks, Size, Index, _{roles:Roles, gaps:[], orders:[], states:[], tasks:live}) :-
    !,
    movable(Index, Batches),
    ( random_member(Seed, Batches) -> nearest(Seed, Size, Batches, Near) ; Near = [] ),
    roles(sliding, Near, Roles, []).
neighbourhood(insert, _, Index, Choice) :-
    !,
    present_time(Now),
    findall(Order,
            ( get_dict(Order, Index.deliveries, Time),
              ( Time == postponed -> true ; order(Order, _, _, Acceptable, _, _), Time >= Now, Time > Acceptable ) ),
            Orders),
    random_member(Order, Orders),
    insertion(idle, Index, [Order], Choice).
neighbourhood(Kind, Size, Index, Choice) :-
    movable(Index, Batches),
    (   random_member(Seed, Batches)
    ->  picked(Kind, Size, Index, Seed, Batches, Picked, Orders)
    ;   Picked = [], Orders = []
    ),
    (   Kind == timing
    ->  roles(sliding, Picked, Roles, []),
        Choice = _{roles:Roles, gaps:[], orders:[], states:[], tasks:fixed}
    ;   Kind == sizes
    ->  around(Index, Batches, [], Picked, [], Choice)
    ;   ( maybe -> partners(Index, Picked, Loose) ; Loose = [] ),
        around(Index, Batches, Picked, Loose, Orders, Choice)
    ).

movable(Index, Batches) :-
    present_time(Now),
    arg(3, Index.schedule, All),
    exclude(starts_before(Now), All, Batches).

starts_before(Now, batch(_, _, Start, _, _)) :-
    Start < Now.

picked(window, Size, _, Seed, Batches, Picked, []) :-
    nearest(Seed, Size, Batches, Picked).
picked(resource, Size, _, Seed, Batches, Picked, []) :-
    batch_resource(Seed, Resource),
    include(on_resource(Resource), Batches, Lane),
    nearest(Seed, Size, Lane, Picked).
picked(order, Size, Index, Seed, _, Picked, Orders) :-
    arg(4, Index.schedule, Flows),
    present_time(Now),
    findall(Order, ( get_dict(Order, Index.deliveries, Time), Time \== postponed, Time >= Now ), Served),
    (   random_member(Order, Served),
        order_tree(Index, [Order], Tree),
        length(Tree, Count),
        Count =< 2*Size
    ->  Picked = Tree, Orders = [Order]
    ;   upstream(Flows, Index, [Seed], [Seed], Size, Picked),
        Orders = []
    ).
picked(items, Size, _, Seed, Batches, Picked, []) :-
    nearest(Seed, 4, Batches, Near),
    random_member(Other, Near),
    findall(Item, ( member(batch(_, State, _, _, _), [Seed, Other]), state_item(State, Item) ), Items),
    include(handles(Items), Batches, Related),
    nearest(Seed, Size, [Seed|Related], Picked).
picked(sizes, Size, Index, Seed, Batches, Picked, []) :-
    picked(items, Size, Index, Seed, Batches, Core, _),
    partners(Index, Core, Partners),
    append(Core, Partners, Picked).
picked(timing, Size, _, Seed, Batches, Picked, []) :-
    Count is 4*Size,
    nearest(Seed, Count, Batches, Picked).

on_resource(Resource, Batch) :-
    batch_resource(Batch, Resource).

state_item(State, Item) :-
    ( output(State, Item, _) ; input(State, Item, _) ).

handles(Items, batch(_, State, _, _, _)) :-
    state_item(State, Item),
    memberchk(Item, Items),
    !.

nearest(batch(_, _, Time, _, _), Count, Batches, Nearest) :-
    map_list_to_pairs(distance_from(Time), Batches, Keyed),
    sort(Keyed, Sorted),
    pairs_values(Sorted, Ordered),
    first(Count, Ordered, Nearest).

distance_from(Time, batch(_, _, Start, _, _), Distance) :-
    Distance is abs(Start - Time).

first(Count, List, First) :-
    length(Prefix, Count),
    ( append(Prefix, _, List) -> First = Prefix ; First = List ).

%!  order_tree(+Index, +Orders, -Batches) is det.
%
%   The batches that feed Orders, directly or not, apart from the past.

order_tree(Index, Orders, Batches) :-
    arg(4, Index.schedule, Flows),
    findall(Batch, ( member(Order, Orders), member(flow(_, From, order(Order), _), Flows), movable_node(Index, From, Batch) ), Last),
    sort(Last, Found),
    upstream(Flows, Index, Found, Found, inf, Batches).

upstream(Flows, Index, Newest, Found0, Enough, Found) :-
    length(Found0, Count),
    (   ( Newest == [] ; Count >= Enough )
    ->  Found = Found0
    ;   linked(Flows, Index, Newest, [suppliers], Suppliers),
        ord_subtract(Suppliers, Found0, New),
        ord_union(Found0, New, Found1),
        upstream(Flows, Index, New, Found1, Enough, Found)
    ).

partners(Index, Batches, Partners) :-
    arg(4, Index.schedule, Flows),
    linked(Flows, Index, Batches, [suppliers, consumers], Partners).

linked(Flows, Index, Batches, Sides, Linked) :-
    findall(Id-true, member(batch(Id, _, _, _, _), Batches), Pairs0),
    sort(Pairs0, Pairs),
    dict_pairs(Set, set, Pairs),
    findall(Batch,
            ( member(Side, Sides),
              ( Side == suppliers -> Flow = flow(_, Other, batch(Id), _) ; Flow = flow(_, batch(Id), Other, _) ),
              member(Flow, Flows),
              get_dict(Id, Set, _),
              movable_node(Index, Other, Batch) ),
            All),
    sort(All, Linked).

movable_node(Index, batch(Id), Batch) :-
    get_dict(Id, Index.batches, Batch),
    present_time(Now),
    \+ starts_before(Now, Batch).

roles(Role, Batches, Roles, Tail) :-
    findall(Id-Role, member(batch(Id, _, _, _, _), Batches), Roles, Tail).

% In a small schedule everything else slides, and any state may be added anywhere.
around(Index, Batches, Freed, Loose, Orders, _{roles:Roles, gaps:Gaps, orders:Orders, states:States, tasks:fixed}) :-
    roles(freed, Freed, Roles, Roles1),
    roles(loose, Loose, Roles1, Roles2),
    length(Batches, Count),
    (   Count =< 30
    ->  ( maybe -> roles(loose, Batches, Roles2, []) ; roles(sliding, Batches, Roles2, []) ),
        all_states(States),
        findall(Gap, spare_gap(Freed, Batches, Gap), Gaps)
    ;   append(Freed, Loose, Core),
        partners(Index, Core, Partners),
        append(Core, Partners, Live),
        lane_neighbours(Index, Live, 2, Neighbours),
        roles(sliding, Neighbours, Roles2, []),
        findall(State, ( member(batch(_, Old, _, _, _), Freed), substitute(Old, State) ), Substitutes),
        with_helpers(Substitutes, States),
        findall(Gap, substitute_gap(Freed, Gap), Gaps0),
        sort(1, @<, Gaps0, Gaps)
    ).

spare_gap(Freed, Batches, Resource-Time) :-
    resource_calendar(Resource, _),
    states_of(Resource, [_|_]),
    \+ ( member(Batch, Freed), batch_resource(Batch, Resource) ),
    maybe(0.6),
    horizon(Horizon),
    present_time(Now),
    findall(Start, member(batch(_, _, Start, _, _), Batches), Starts),
    random_member(Chosen, [Horizon|Starts]),
    Time is max(Now, Chosen).

substitute(State, State).
substitute(Old, State) :-
    output(Old, Item, _),
    output(State, Item, _).

substitute_gap(Freed, Resource-Start) :-
    random_permutation(Freed, Shuffled),
    first(2, Shuffled, Few),
    member(batch(_, Old, Start, _, _), Few),
    findall(Other, ( substitute(Old, State), state(State, Other, _, _, _, _, _, _) ), Resources),
    random_member(Resource, Resources),
    \+ ( member(Batch, Freed), batch_resource(Batch, Resource) ).

% States that make nothing, such as cleaning, may be needed between any others.
with_helpers(States0, States) :-
    findall(Resource, ( member(State, States0), state(State, Resource, _, _, _, _, _, _) ), Resources0),
    sort(Resources0, Resources),
    findall(State, ( member(Resource, Resources), states_of(Resource, All), member(State, All), helper(State) ), Found, States0),
    sort(Found, States).

lane_neighbours(Index, Batches, Reach, Neighbours) :-
    present_time(Now),
    findall(Neighbour,
            ( member(Resource-Lane, Index.lanes),
              include(on_resource(Resource), Batches, Own),
              aggregate_all(min(Start)-max(Start), member(batch(_, _, Start, _, _), Own), From-To),
              stretch(Lane, From, To, Reach, Stretch),
              member(Neighbour, Stretch),
              \+ starts_before(Now, Neighbour) ),
            Neighbours).

% The batches that start within From..To, and Reach more on each side.
stretch(Lane, From, To, Reach, Stretch) :-
    partition(starts_before(From), Lane, Earlier, Rest),
    Beyond is To + 1,
    partition(starts_before(Beyond), Rest, Middle, Later),
    reverse(Earlier, Backwards),
    first(Reach, Backwards, Left),
    first(Reach, Later, Right),
    append([Left, Middle, Right], Stretch).

%!  insertion(+Where, +Index, +Orders, -Choice) is det.
%
%   Plans Orders anew, in gaps on every resource that can work for them: at the
%   `end` of each lane, or in an `idle` stretch shortly before they are due.

insertion(Where, Index, Orders, _{roles:Roles, gaps:Gaps, orders:Orders, states:States, tasks:fixed}) :-
    order_tree(Index, Orders, Tree),
    findall(Item, ( member(Order, Orders), demand(_, Order, Items, _, _, _, _, _), member(Item-_, Items) ), Wanted),
    findall(Item, ( member(batch(_, State, _, _, _), Tree), output(State, Item, _) ), All, Wanted),
    sort(All, Products),
    cone(Products, Products, Makers),
    with_helpers(Makers, States),
    findall(Resource, ( member(State, Makers), state(State, Resource, _, _, _, _, _, _) ), Resources0),
    sort(Resources0, Resources),
    aggregate_all(min(Due), ( member(Order, Orders), order(Order, Due, _, _, _, _) ), First),
    maplist(insertion_gap(Where, Index, First), Resources, Gaps, Neighbours0),
    append(Neighbours0, Neighbours),
    roles(freed, Tree, Roles, Sliding),
    roles(sliding, Neighbours, Sliding, []).

% The states that make Items, that make their inputs, and that take what may not be left over.
cone([], _, []) :- !.
cone(Items, Seen0, States) :-
    findall(State, ( member(Item, Items), output(State, Item, _) ), Makers),
    findall(State,
            ( member(Maker, Makers), output(Maker, Item, _), \+ ord_memberchk(Item, Seen0),
              \+ surplus(Item, _, sup), input(State, Item, _) ),
            Found, Makers),
    findall(Item, ( member(State, Found), ( input(State, Item, _) ; \+ memberchk(State, Makers), output(State, Item, _) ) ), Next0),
    sort(Next0, Next),
    ord_subtract(Next, Seen0, New),
    ord_union(Seen0, New, Seen),
    cone(New, Seen, More),
    append(Found, More, States).

insertion_gap(Where, Index, Due, Resource, Resource-Time, Neighbours) :-
    present_time(Now),
    horizon(Horizon),
    ( memberchk(Resource-Lane, Index.lanes) -> true ; Lane = [] ),
    (   Where == idle
    ->  resource_level(Resource, Level),
        random_between(0, 2, Lead),
        Target is max(Now, Due - (Level + Lead)*max(0, Due - Now) // 8),
        idle_stretches(Lane, Now, Horizon, Target, Stretches),
        max_member(_-Time, Stretches)
    ;   Time is max(Now, Horizon)
    ),
    stretch(Lane, Time, Time, 3, Near),
    exclude(starts_before(Now), Near, Neighbours).

% Scores the time before each batch: long and near the target is best, with some chance.
idle_stretches([], Free, Horizon, Target, [Score-Time]) :-
    Time is max(Free, Horizon),
    stretch_score(Free, Time, Target, Score).
idle_stretches([batch(_, _, Start, End, _)|Batches], Free, Horizon, Target, Stretches) :-
    (   Start >= Free
    ->  stretch_score(Free, Start, Target, Score),
        Stretches = [Score-Start|More]
    ;   Stretches = More
    ),
    Next is max(Free, End),
    idle_stretches(Batches, Next, Horizon, Target, More).

stretch_score(From, To, Target, Score) :-
    Away is max(0, max(From - Target, Target - To)),
    Score is (0.5 + random_float) * (To - From + 1) / (2*Away + To - From + 10).
