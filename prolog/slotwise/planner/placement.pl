:- module(slotwise_planner_placement, [make_run/5, place_cuts/5]).

/** <module> Choosing the machine, the gap and the length of one new run

Each maker of an item is tried in the last few gaps before the item is needed,
with each pair of bridges. The price of a place includes an estimate for the
needs that it leaves to further runs.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../constraints/calendar_time', [latest_fit/6]).
:- use_module(batches).
:- use_module(bridges, [bridges/3]).
:- use_module(chain).
:- use_module(cuts).
:- use_module(estimates, [lot_estimate/4]).
:- use_module(flows, [missing/2]).
:- use_module(records).
:- use_module(sequence).
:- set_prolog_flag(optimise, true).

%   A search back along a machine ends when this effort is spent: 1 for a batch
%   passed, more for a gap that holds part of a run, most for one that holds it all.
effort(search, 600).
effort(part, 100).
effort(whole, 250).

%!  make_run(+Shop, +Item, +Inlets, -Opened, ?Tail) is semidet.
%
%   Adds a run that serves the first of Inlets, which are latest first. Opened
%   are the inlets of the new batches.

make_run(Shop, Item, Inlets, Opened, Tail) :-
    has(Item, item(makers=Makers)),
    missing(Inlets, Total),
    foldl(maker_places(Shop, Item, Inlets, Total), Makers, [], Places),
    lay_best(Places, Shop, Opened, Tail).

%!  place_cuts(+Shop, +Kind, +Cuts, -Opened, ?Tail) is semidet.
%
%   Adds a run of as many of Cuts as fit.

place_cuts(Shop, Kind, Cuts, Opened, Tail) :-
    length(Cuts, Count),
    places(Shop, Kind, Cuts, rest(none, Count), [], Places),
    lay_best(Places, Shop, Opened, Tail).

maker_places(Shop, Item, Inlets, Total, Maker, Places0, Places) :-
    Maker = maker(Kind, _, Full),
    has(Kind, kind(machine=Machine, runs=Lo-Hi)),
    has(Machine, machine(id=Resource)),
    has(Shop, shop(mood=Mood)),
    has(Mood, mood(longest=Longest)),
    needs(Inlets, Resource, Needs, Served),
    Most is max(Lo, min(Hi, Longest)),
    Fewest is (Served + Full - 1) // Full,
    (   Needs == []
    ->  Counts = []
    ;   Fewest < Lo
    ->  Counts = [Fewest-Most, Lo-Most]
    ;   Counts = [Fewest-Most]
    ),
    foldl(cut_places(Shop, Maker, wanted(Item, Needs, Served), Total), Counts, Places0, Places).

cut_places(Shop, Maker, Wanted, Total, Counts, Places0, Places) :-
    cuts(Shop, Maker, Wanted, Counts, Cuts),
    Maker = maker(Kind, _, _),
    Wanted = wanted(Item, _, _),
    places(Shop, Kind, Cuts, rest(Item, Total), Places0, Places).

places(Shop, Kind, Cuts, Rest, Places0, Places) :-
    (   Cuts = [cut(step(_, _, Earliest, Latest, _), _, _, _)|_]
    ->  has(Kind, kind(machine=Machine, duration=Duration, head=Head)),
        has(Machine, machine(chain=Chain)),
        has(Shop, shop(now=Now)),
        Before is Latest - 1,
        seek(Chain, Before, Batch),
        has(Batch, batch(next=Following)),
        past_fillers(Following, Next),
        Soonest is max(Earliest, max(Head, Now) + Duration),
        effort(search, Effort),
        gaps(Batch, Next, Effort, Duration, Soonest, Latest, run(Shop, Kind, Cuts, Rest), Places0, Places)
    ;   Places = Places0
    ).

past_fillers(Batch, Next) :-
    (   filler(Batch)
    ->  has(Batch, batch(next=Following)),
        past_fillers(Following, Next)
    ;   Next = Batch
    ).

%   The last batch of the run ends between Soonest and Until.
gaps(Batch, Next, Effort, Duration, Soonest, Until, Run, Places0, Places) :-
    has(Batch, batch(start=Start, previous=Earlier, end=End, status=Status)),
    (   ( Effort =< 0 ; Until < Soonest )
    ->  Places = Places0
    ;   filler(Batch)
    ->  gaps(Earlier, Next, Effort, Duration, Soonest, Until, Run, Places0, Places)
    ;   (   End + Duration =< Until,
            gap_place(Run, Batch, Next, Place, Extent)
        ->  Places1 = [Place|Places0],
            effort(Extent, Spent)
        ;   Places1 = Places0, Spent = 1
        ),
        (   Status == edge
        ->  Places = Places1
        ;   Left is Effort - Spent,
            gaps(Earlier, Batch, Left, Duration, Soonest, Start, Run, Places1, Places)
        )
    ).

gap_place(Run, Previous, Next, Score-place(Kind, Cuts, Previous-Next, Choice), Extent) :-
    Run = run(Shop, Kind, Cuts, _),
    has(Kind, kind(id=State, machine=Machine)),
    has(Next, batch(state=NextState, entry=Entry)),
    bridges_from(Machine, Previous, State, Lefts),
    bridges(State, NextState, Rights),
    gap(Machine, Previous, Next, Gap),
    best_right(Rights, Lefts, Run, Gap, Previous, Next, none, none, Price-Choice),
    between_batches(Previous, Next, Fillers),
    foldl(add_batch_cost, Fillers, Entry, Refund),
    has(Shop, shop(mood=Mood)),
    has(Mood, mood(noise=Noise)),
    Score is Price - Refund + Noise*random_float,
    Choice = choice(Count, _, _, _),
    ( length(Cuts, Count) -> Extent = whole ; Extent = part ).

add_batch_cost(Batch, Sum0, Sum) :-
    batch_cost(Batch, Cost),
    Sum is Sum0 + Cost.

%   Bridges to the right that leave the run the same latest end share their fits.
best_right([], _, _, _, _, _, _, Best, Best).
best_right([Right|Rights], Lefts, Run, Gap, Previous, Next, Known0, Best0, Best) :-
    Run = run(Shop, Kind, Cuts, _),
    Right = bridge(_, Time, Span, _, _),
    Cuts = [cut(step(_, _, _, Latest, _), _, _, _)|_],
    has(Shop, shop(ceiling=Ceiling, now=Now)),
    has(Previous, batch(end=Free)),
    has(Next, batch(start=NextStart, status=Status)),
    ( Status == edge -> Bound = Ceiling ; Bound = NextStart ),
    Until is min(Latest, Bound - Time),
    (   Known0 = Until-Fits
    ->  true
    ;   has(Kind, kind(head=Head)),
        Floor is max(Free, max(Head, Now)),
        fits(Cuts, Kind, Floor, Until, fit(0, 0, 0, 0, 0), [], Fits)
    ),
    (   ( Status == edge ; NextStart - Until =< Span )
    ->  best_left(Lefts, Right, Run, Gap, Free, Fits, Best0, Best1)
    ;   Best1 = Best0
    ),
    best_right(Rights, Lefts, Run, Gap, Previous, Next, Until-Fits, Best1, Best).

%   fit(Count, Start, Quantity, Price, Waiting) for each number of cuts that fits, most first.
fits(Cuts, Kind, Floor, Until, fit(Count0, _, Quantity0, Price0, Waiting0), Fits0, Fits) :-
    (   Cuts = [cut(step(_, _, Earliest, Latest, _), Covered, Each, Rate)|Earlier],
        has(Kind, kind(duration=Duration, calendar=Calendar, idle_ratio=Ratio, repeat=change(Gap, _, _))),
        Limit is min(Until, Latest),
        Limit - Duration >= Floor,
        (   Calendar == always
        ->  End = Limit, Start is Limit - Duration
        ;   latest_fit(Calendar, Limit, Duration, Ratio, Start, End),
            Start >= Floor
        ),
        End >= Earliest
    ->  Count is Count0 + 1,
        Quantity is Quantity0 + Covered,
        Price is Price0 + Each,
        Waiting is Waiting0 + Rate*(Latest - End),
        Fit = fit(Count, Start, Quantity, Price, Waiting),
        Before is Start - Gap,
        fits(Earlier, Kind, Floor, Before, Fit, [Fit|Fits0], Fits)
    ;   Fits = Fits0
    ).

best_left([], _, _, _, _, _, Best, Best).
best_left([Left|Lefts], Right, Run, Gap, Free, Fits, Best0, Best) :-
    Run = run(Shop, Kind, _, Rest),
    Left = bridge(LeftCost, LeftTime, _, _, _),
    Right = bridge(RightCost, RightTime, _, _, _),
    (   run_room(Gap, Kind, Left, Right, Least, Most),
        Floor is Free + LeftTime,
        longest_fits(Fits, Floor, Most, Longest),
        has(Shop, shop(mood=Mood)),
        has(Mood, mood(haste=Haste, noise=Noise)),
        best_count(Longest, 3, Least, Rest, Haste, none, Price-Count),
        Score is Price + LeftCost + RightCost + Haste*(LeftTime + RightTime) + Noise*random_float,
        ( Best0 = Lowest-_ -> Score < Lowest ; true )
    ->  Best1 = Score-choice(Count, Least, Left, Right)
    ;   Best1 = Best0
    ),
    best_left(Lefts, Right, Run, Gap, Free, Fits, Best1, Best).

longest_fits(Fits, Floor, Most, Longest) :-
    Fits = [fit(Count, Start, _, _, _)|Shorter],
    ( Count =< Most, Start >= Floor -> Longest = Fits ; longest_fits(Shorter, Floor, Most, Longest) ).

%   Where the run cannot cover everything, a shorter one may leave a handier rest.
best_count(Fits, Tries, Least, Rest, Haste, Best0, Best) :-
    (   Tries > 0,
        Fits = [fit(Count, _, Quantity, Price, Waiting)|Shorter],
        Count >= Least
    ->  rest_estimate(Rest, Count, Quantity, Waiting, Haste, Remainder),
        Score is Price + Waiting + Remainder,
        ( Best0 = Lowest-_, Lowest =< Score -> Best1 = Best0 ; Best1 = Score-Count ),
        ( Remainder =:= 0 -> Left = 0 ; Left is Tries - 1 ),
        best_count(Shorter, Left, Least, Rest, Haste, Best1, Best)
    ;   Best = Best0
    ).

rest_estimate(rest(Item, Total), Count, Quantity, Waiting, Haste, Cost) :-
    (   Item == none
    ->  Cost is (Total - Count)*1.0e20
    ;   Missing is Total - Quantity,
        lot_estimate(Item, Missing, Haste, Making),
        Cost is Making + Waiting*Missing/max(1.0, Quantity)
    ).

%   Pools and longest gaps show only in the laying, so a place may fail or take fewer batches.
lay_best(Places, Shop, Opened, Tail) :-
    keysort(Places, Sorted),
    member(_-place(Kind, Cuts, Neighbours, choice(Count, Least, Left, Right)), Sorted),
    shortened(Count, Least, Length),
    has(Kind, kind(machine=Machine)),
    Left = bridge(_, _, _, LeftPath, _),
    Right = bridge(_, _, _, RightPath, _),
    Neighbours = _-Next,
    has(Next, batch(start=NextStart, status=Status)),
    ( Status == edge -> has(Shop, shop(ceiling=Until)) ; Until = NextStart ),
    path_steps(RightPath, Shop, Until, Steps, Run),
    cut_steps(Length, Cuts, Run, Earlier),
    path_steps(LeftPath, Shop, Until, Earlier, []),
    lay(Shop, Machine, Neighbours, Steps, Opened, Tail),
    !.

shortened(Count, _, Count).
shortened(Count, Least, Length) :-
    Count > Least,
    Fewer is max(Least, Count*2 // 3),
    shortened(Fewer, Least, Length).

cut_steps(Count, Cuts, Steps, Tail) :-
    (   Count =:= 0
    ->  Steps = Tail
    ;   Cuts = [cut(Step, _, _, _)|Earlier],
        Steps = [Step|More],
        Left is Count - 1,
        cut_steps(Left, Earlier, More, Tail)
    ).
