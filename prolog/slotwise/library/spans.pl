:- module(slotwise_library_spans, [post_calendar/5, post_span/3]).

/** <module> Checks and posts spans of time for the public library; see slotwise.pl
*/

:- use_module(library(apply)).
:- use_module(library(clpfd), [in/2, ins/2, op(_, _, _)]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(pairs)).
:- use_module('../constraints/calendar').
:- use_module('../constraints/linear').
:- use_module('../fd').
:- use_module(checks).

%!  post_calendar(+Periods, ?Start, ?Work, ?End, +Options) is semidet.

post_calendar(Given, Start, Work, End, Options) :-
    must_be(list, Given),
    maplist(checked_period, Given, Periods),
    must_be_options(Options, [idle_ratio(ground)]),
    option(idle_ratio(Ratio), Options, 0),
    must_be_ratio(Ratio),
    pairs_keys_values(Periods, Opens, Closes),
    min_list(Opens, First),
    max_list(Closes, Last),
    Longest is Last - First,
    [Start, End] ins First..Last,
    Work in 1..Longest,
    new_var(Idle, 0, Longest),
    make_calendar(Periods, Calendar),
    calendar(Calendar, Ratio, Start, End, Work, Idle).

checked_period(Period, From-To) :-
    must_be(ground, Period),
    ( Period = From..To -> true ; type_error(period, Period) ),
    must_be(list(integer), [From, To]),
    ( From =< To -> true ; domain_error(period, Period) ).

must_be_ratio(Ratio) :-
    (   Ratio == sup
    ->  true
    ;   Ratio = Num/Den
    ->  must_be(nonneg, Num),
        must_be(positive_integer, Den)
    ;   must_be(nonneg, Ratio)
    ).

%!  post_span(?Start, ?Length, ?End) is semidet.
%
%   Start + Length = End. Start and Length have bounds.

post_span(Start, Length, End) :-
    must_be_bounded(Start),
    must_be_bounded(Length),
    at_least(Length, 0),
    terms_bounds([1*Start, 1*Length], 0, Lo, 0, Hi),
    End in Lo..Hi,
    linear([1*Start, 1*Length], End).
