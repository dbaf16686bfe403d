:- module(slotwise_layout, [lane_layout/6, context_after/4]).

/** <module> A resource's batches, split into a fixed past, a live stretch and a fixed future

The result is lane(Resource, Before, Entries, After).

  * Before is `origin` or before(State, Serial, Counts, End).
  * Entries are `gap`, loose(Batch) and sliding(Batch).
  * After is `end`, `ignored`, or after(State, Serials, Limits, Start), with the
    serial numbers and counts that the batches behind it can live with.
*/

:- use_module('../problem').
:- use_module(plant).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

%!  lane_layout(+Resource, +Batches, +Roles, +GapTimes, -Lane, -Live) is det.
%
%   Roles maps ids to freed, loose or sliding. A gap opens before the first batch
%   that starts at or after each of the sorted GapTimes. Live holds Role-Batch
%   for the whole live stretch: a batch between two live ones slides.

lane_layout(Resource, Batches, Roles, GapTimes, lane(Resource, Before, Entries, After), Live) :-
    marked(Batches, GapTimes, Roles, Marks),
    fixed_prefix(Marks, Past, Rest),
    reverse(Rest, Backwards),
    fixed_prefix(Backwards, FutureBackwards, MiddleBackwards),
    reverse(FutureBackwards, Future),
    reverse(MiddleBackwards, Middle),
    convlist(live_batch, Middle, Live),
    entries(Middle, Entries),
    context_after(Resource, Past, origin, Before),
    future_context(Future, Resource, After).

marked([], GapTimes, _, Marks) :-
    ( GapTimes == [] -> Marks = [] ; Marks = [gap] ).
marked([Batch|Batches], GapTimes, Roles, [Mark|Marks]) :-
    Batch = batch(Id, _, Start, _, _),
    (   GapTimes = [Time|Later], Time =< Start
    ->  Mark = gap,
        marked([Batch|Batches], Later, Roles, Marks)
    ;   ( get_dict(Id, Roles, Role) -> Mark = Role-Batch ; Mark = fixed-Batch ),
        marked(Batches, GapTimes, Roles, Marks)
    ).

fixed_prefix([fixed-Batch|Marks], [Batch|Batches], Rest) :-
    !,
    fixed_prefix(Marks, Batches, Rest).
fixed_prefix(Rest, [], Rest).

live_batch(Role0-Batch, Role-Batch) :-
    ( Role0 == fixed -> Role = sliding ; Role = Role0 ).

entries([], []).
entries([Mark|Marks], Entries) :-
    entries(Marks, Later),
    (   Mark = loose-Batch
    ->  Entries = [loose(Batch)|Later]
    ;   Mark = Role-Batch, Role \== freed
    ->  Entries = [sliding(Batch)|Later]
    ;   Later = [gap|_]
    ->  Entries = Later
    ;   Entries = [gap|Later]
    ).

%!  context_after(+Resource, +Batches, +Before0, -Before) is det.

context_after(Resource, Batches, Before0, Before) :-
    counters(Resource, Counters),
    foldl(advance_context(Resource, Counters), Batches, Before0, Before).

advance_context(Resource, Counters, batch(_, State, _, End, _), Before, before(State, Serial, Counts, End)) :-
    (   Before = before(Previous, Run, Counts0, _)
    ->  true
    ;   maplist(arg(4), Counters, Counts0),
        ( initial(Resource, Previous, Run) -> true ; Previous = none )
    ),
    ( Previous == State -> Serial is Run + 1 ; Serial = 1 ),
    maplist(advance_count(State), Counters, Counts0, Counts).

advance_count(State, counter(Counted, _, Reset, _), Count0, Count) :-
    (   State =:= Reset
    ->  Count = 0
    ;   memberchk(State, Counted)
    ->  Count is Count0 + 1
    ;   Count = Count0
    ).

future_context([], _, end).
future_context([batch(_, State, Start, _, _)|Later], Resource, after(State, Lo-Hi, Limits, Start)) :-
    once(state(State, _, _, _, Shortest-Longest, _, _, _)),
    rest_of_run(Later, State, 0, More),
    Lo is max(1, Shortest - More),
    ( Longest == sup -> Hi = sup ; Hi is Longest - More ),
    counters(Resource, Counters),
    maplist(count_left(Later), Counters, Limits).

rest_of_run([batch(_, State, _, _, _)|Batches], State, Count0, Count) :-
    !,
    Count1 is Count0 + 1,
    rest_of_run(Batches, State, Count1, Count).
rest_of_run(_, _, Count, Count).

count_left([batch(_, State, _, _, _)|Batches], counter(Counted, Limit0, Reset, Done), Left) :-
    State =\= Reset,
    !,
    ( memberchk(State, Counted) -> Limit is Limit0 - 1 ; Limit = Limit0 ),
    count_left(Batches, counter(Counted, Limit, Reset, Done), Left).
count_left(_, counter(_, Limit, _, _), Limit).
