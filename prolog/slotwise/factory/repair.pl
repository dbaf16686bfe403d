:- module(slotwise_repair, [repair/2]).

/** <module> From an old schedule to one for today's model

First all that lies ahead slides as little as it must. If that is not enough,
the orders that no longer add up are taken out with the batches made for them
alone, and then ever more of the others. What is missing is planned into the gaps.
*/

:- use_module('../problem').
:- use_module(construct).
:- use_module(effort).
:- use_module(neighbourhoods).
:- use_module(part).
:- use_module(plant).
:- use_module(schedules).
:- use_module(solve_part).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- set_prolog_flag(optimise, true).

%!  repair(+Old, -Index) is semidet.

repair(Old, Index) :-
    connected(Old, Sound),
    indexed(Sound, Index0),
    \+ excess(Index0, purchase(_, _)),
    findall(Order, changed_order(Index0, Order), Changed),
    member(Share, [0, 0.2, 0.5]),
    first_orders(Index0, Share, First),
    append(Changed, First, Dropped),
    retimed(Index0, Dropped, Index1),
    construct(Index1, 0, Index),
    !.

% Drops the flows that have lost one of their ends.
connected(schedule(A, B, Batches, Flows0, Deliveries, Tasks, Segments), schedule(A, B, Batches, Flows, Deliveries, Tasks, Segments)) :-
    findall(batch(Id), member(batch(Id, _, _, _, _), Batches), Keys0, Keys1),
    findall(order(Order), ( member(delivery(Order, Time), Deliveries), Time \== postponed ), Keys1),
    sort(Keys0, Keys),
    include(has_both_ends(Keys), Flows0, Flows).

has_both_ends(Keys, flow(Item, From, To, _)) :-
    ( From = supplier(Supplier) -> once(purchase(Supplier, Item, _, _, _)) ; ord_memberchk(From, Keys) ),
    ord_memberchk(To, Keys).

changed_order(Index, Order) :-
    present_time(Now),
    arg(4, Index.schedule, Flows),
    get_dict(Order, Index.deliveries, Time),
    (   Time == postponed
    ->  order(Order, _, _, _, _, none)
    ;   Time >= Now,
        findall(Item-Quantity, member(flow(Item, _, order(Order), Quantity), Flows), Parts),
        \+ adds_up(Order, Parts)
    ).

adds_up(Order, Parts) :-
    forall(member(Item-_, Parts), link(Item, _, order(Order), _)),
    forall(demand(_, Order, Items, _, Lo, Hi, _, _),
           ( aggregate_all(sum(Quantity), ( member(Item-Quantity, Parts), memberchk(Item-_, Items) ), Total),
             Total >= Lo,
             ( Hi == sup -> true ; Total =< Hi ) )).

first_orders(Index, Share, Orders) :-
    present_time(Now),
    findall(Time-Order, ( get_dict(Order, Index.deliveries, Time), Time \== postponed, Time >= Now ), Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, All),
    length(All, Count),
    Number is ceiling(Share*Count),
    length(Orders, Number),
    append(Orders, _, All).

% Everything ahead slides, while the dropped orders and the batches that feed nobody are planned again.
retimed(Index0, Dropped, Index) :-
    (   Dropped == []
    ->  Planned = _{roles:[], gaps:[], orders:[], states:[]}
    ;   insertion(idle, Index0, Dropped, Planned)
    ),
    present_time(Now),
    arg(3, Index0.schedule, Batches),
    unwanted(Index0, Unwanted),
    findall(Id-freed, member(Id, Unwanted), Freed),
    findall(Id-sliding, ( member(batch(Id, _, Start, _, _), Batches), Start >= Now ), Sliding),
    append([Freed, Planned.roles, Sliding], Roles),
    findall(State, ( member(Id, Unwanted), get_dict(Id, Index0.batches, batch(_, State, _, _, _)) ), States0, Planned.states),
    with_helpers(States0, States),
    ( task(_, _, _, _, _, _, _) -> Tasks = live ; Tasks = fixed ),
    length(Sliding, Count),
    Budget is 1500 + 5*Count,
    new_effort(_{budget:Budget, discrepancies:4, times:closest, labelling:earliest, tasks_first:true}, Effort),
    solve_choice(Index0, Planned.put(_{roles:Roles, states:States, tasks:Tasks, every_lane:true}), [first], Effort, Index).

% Batches ahead whose output used to go to an order that is gone.
unwanted(Index, Unwanted) :-
    present_time(Now),
    arg(4, Index.schedule, Flows),
    findall(Id, member(flow(_, batch(Id), _, _), Flows), Feeding0),
    sort(Feeding0, Feeding),
    findall(Id,
            ( member(left(Id, Item, _), Index.leftovers),
              ( \+ ord_memberchk(Id, Feeding) ; \+ surplus(Item, _, _) ),
              get_dict(Id, Index.batches, batch(_, _, Start, _, _)),
              Start >= Now,
              \+ surplus(Item, _, sup) ),
            Ids),
    sort(Ids, Unwanted).
