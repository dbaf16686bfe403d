:- module(slotwise_disjunctive_rules,
          [ detectable_precedences/3, edge_finding/4, not_last/3, never/1 ]).

/** <module> The filtering rules of a machine, on plain integers

Each rule reads a list of windows, sorted by earliest start, and gives a
difference list of starts_from(Window, Time) and ends_by(Window, Time). They
are written for one direction of time; the caller mirrors the windows for the other.

    window(Est, Length, Lct, Lst, Ect, Id, Before, Owner)

Est and Lst are the earliest and latest start, Ect and Lct the earliest and
latest end. Bit Id stands for the window in sets such as Before, the activities
known to precede it. An activity that may be absent has never/1 as Lct and Lst,
so that it is pushed but pushes nothing.

All rules rest on the earliest end of a set, which one pass in order of Est
gives. That makes them quadratic, and in Prolog still quicker than balanced
trees at a hundred activities.
*/

:- set_prolog_flag(optimise, true).

%!  never(-Time) is det.
%
%   Later than any time, and its negation earlier.

never(0x40000000000000).

%!  detectable_precedences(+Windows, -Found, ?Tail) is det.
%
%   An activity starts after the earliest end of all those that it cannot precede.

detectable_precedences(Windows, Found, Tail) :-
    Windows = [window(Origin, _, _, _, _, _, _, _)|_],
    detectable(Windows, Windows, Origin, Found, Tail).

detectable([], _, _, Found, Found).
detectable([Window|Windows], All, Origin, Found, Tail) :-
    Window = window(Est, _, _, Lst, Ect, Id, Before, _),
    (   Est < Lst,
        predecessors_end(All, Ect, Id, Before, Origin, Origin, End),
        End > Est
    ->  Found = [starts_from(Window, End)|Rest]
    ;   Found = Rest
    ),
    detectable(Windows, All, Origin, Rest, Tail).

% An activity that pauses may end later than its work does, so Ects count beside the chain of work.
predecessors_end([], _, _, _, Chain, Alone, End) :-
    End is max(Chain, Alone).
predecessors_end([window(Est, Length, _, Lst, Ect, Other, _, _)|Windows], Limit, Id, Before, Chain, Alone, End) :-
    (   Est >= Limit
    ->  End is max(Chain, Alone)
    ;   (   Lst < Limit
        ->  Other \== Id
        ;   (Before >> Other) /\ 1 =:= 1
        )
    ->  Chain1 is max(Chain, Est) + Length,
        Alone1 is max(Alone, Ect),
        predecessors_end(Windows, Limit, Id, Before, Chain1, Alone1, End)
    ;   predecessors_end(Windows, Limit, Id, Before, Chain, Alone, End)
    ).

%!  edge_finding(+Windows, +Deadlines, -Found, ?Tail) is semidet.
%
%   For each of the descending Deadlines, the activities due by then must fit
%   (overload checking), and one that does not fit in with them follows them all.

edge_finding(Windows, Deadlines, Found, Tail) :-
    Windows = [window(Origin, _, _, _, _, _, _, _)|_],
    longest(Windows, 0, Longest),
    never(Never),
    edges(Deadlines, Windows, Origin, Longest, Never, Found, Tail).

longest([], Longest, Longest).
longest([window(_, Length, _, _, _, _, _, _)|Windows], Longest0, Longest) :-
    (   Length > Longest0
    ->  longest(Windows, Length, Longest)
    ;   longest(Windows, Longest0, Longest)
    ).

% The set due by an earlier deadline ends no later, so from Roomy on anything fits in.
edges([], _, _, _, _, Found, Found).
edges([Deadline|Deadlines], Windows, Origin, Longest, Roomy, Found, Tail) :-
    (   Deadline >= Roomy
    ->  edges(Deadlines, Windows, Origin, Longest, Roomy, Found, Tail)
    ;   due_end(Windows, Deadline, Origin, 0, End, Work),
        End =< Deadline,
        Roomy1 is End + Longest,
        (   Roomy1 =< Deadline
        ->  Found = Rest
        ;   outsiders(Windows, Deadline, End, Origin, Work, Found, Rest)
        ),
        edges(Deadlines, Windows, Origin, Longest, Roomy1, Rest, Tail)
    ).

due_end([], _, End, Work, End, Work).
due_end([window(Est, Length, Lct, _, _, _, _, _)|Windows], Deadline, End0, Work0, End, Work) :-
    (   Lct =< Deadline
    ->  End1 is max(End0, Est) + Length,
        Work1 is Work0 + Length,
        due_end(Windows, Deadline, End1, Work1, End, Work)
    ;   Est >= Deadline
    ->  End = End0,
        Work = Work0
    ;   due_end(Windows, Deadline, End0, Work0, End, Work)
    ).

% Of the due set, those passed so far end at Passed, and Work is still to come.
outsiders([], _, _, _, _, Found, Found).
outsiders([Window|Windows], Deadline, End, Passed, Work, Found, Tail) :-
    Window = window(Est, Length, Lct, _, _, _, _, _),
    (   Lct =< Deadline
    ->  Passed1 is max(Passed, Est) + Length,
        Work1 is Work - Length,
        outsiders(Windows, Deadline, End, Passed1, Work1, Found, Tail)
    ;   Est >= End
    ->  Found = Tail
    ;   max(Passed, Est) + Length + Work > Deadline
    ->  Found = [starts_from(Window, End)|Rest],
        outsiders(Windows, Deadline, End, Passed, Work, Rest, Tail)
    ;   outsiders(Windows, Deadline, End, Passed, Work, Found, Tail)
    ).

%!  not_last(+Windows, -Found, ?Tail) is det.
%
%   An activity that cannot follow all of a set ends by the latest start of one of them.

not_last(Windows, Found, Tail) :-
    Windows = [window(Origin, _, _, _, _, _, _, _)|_],
    never(Never),
    Sure is Never - 1,
    due_end(Windows, Sure, Origin, 0, End, _),
    not_last(Windows, Windows, Origin, End, Found, Tail).

not_last([], _, _, _, Found, Found).
not_last([Window|Windows], All, Origin, AllEnd, Found, Tail) :-
    Window = window(Est, _, Lct, Lst, _, Id, _, _),
    (   Lst < AllEnd,
        Est < Lst,
        rivals_overrun(All, Lct, Lst, Id, Origin, Origin, Latest)
    ->  Found = [ends_by(Window, Latest)|Rest]
    ;   Found = Rest
    ),
    not_last(Windows, All, Origin, AllEnd, Rest, Tail).

% Gathers activities that start before Limit until they end after Start.
rivals_overrun([window(Est, Length, _, Lst, _, Other, _, _)|Windows], Limit, Start, Id, End0, Latest0, Latest) :-
    (   Lst < Limit,
        Other \== Id
    ->  End is max(End0, Est) + Length,
        Latest1 is max(Latest0, Lst),
        (   End > Start
        ->  Latest = Latest1
        ;   rivals_overrun(Windows, Limit, Start, Id, End, Latest1, Latest)
        )
    ;   Est < Limit,
        rivals_overrun(Windows, Limit, Start, Id, End0, Latest0, Latest)
    ).
