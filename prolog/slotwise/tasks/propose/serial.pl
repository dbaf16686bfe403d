:- module(slotwise_task_serial, [ serial_decoder/3, decode_serial/7 ]).

/** <module> Schedules for any task model, from a list

Each task in turn takes the earliest place beside those before it. One that
waits for a reservoir lets later tasks pass. A maximum lag that is broken holds
its other task back in the next pass. What stays broken counts in the score,
above any objective.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../../fd').
:- use_module('../../problem').
:- use_module('../../search/control').
:- use_module('../order').
:- use_module('../task', [mode_way/2]).
:- use_module('../variables').
:- use_module(genes).
:- use_module(placement).
:- set_prolog_flag(optimise, true).

%!  serial_decoder(+Tasks, -Pool, -Decoder) is det.

serial_decoder(Tasks, Pool, serial(Pool, Terms, Releases, Waits)) :-
    gene_pool(Tasks, describe, Pool),
    planned_list(Tasks, Planned),
    findall(Task-Link, task_link(Task, Link), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Links),
    foldl(task_terms, Planned, TermList, Earliest, Links, []),
    compound_name_arguments(Terms, terms, TermList),
    compound_name_arguments(Releases, releases, Earliest),
    ( reservoir(Reservoir, _, _), \+ is_budget(Reservoir) -> Waits = true ; Waits = false ).

describe(_, Mode, Data) :-
    (   Mode =:= 0
    ->  Data = left_out
    ;   mode_way(Mode, Way),
        arg(2, Way, 1),
        arg(3, Way, Work),
        mode_claims(Mode, Work, Claims),
        Data = job(Way, Claims)
    ).

% A side is 3 for the start and 4 for the end, as in task/4.
task_link(Task, Link) :-
    task_lag(From, Gap, To),
    point_side(From, Earlier, FromSide),
    point_side(To, Later, ToSide),
    Earlier \== Later,
    (   Task = Later, Link = after(ToSide, Gap, Earlier, FromSide)
    ;   Task = Earlier, Link = before(FromSide, Gap, Later, ToSide)
    ).

point_side(start(Task), Task, 3).
point_side(end(Task), Task, 4).

task_terms(planned(Task, _, _, Start, End, _, _), terms(Links, Lct, Due, Rate, LeftOut), Est, Groups, Rest) :-
    ( Groups = [Task-Links|Rest] -> true ; Links = [], Rest = Groups ),
    lower(Start, Est),
    upper(End, Lct),
    task(Task, _, _, _, Due, Rate, LeftOut).

%!  decode_serial(+Decoder, +Freedom, +Genes0, +Purse, -Score, -Genes, -Schedule) is det.
%
%   With probability Freedom a task takes its best mode. Score is Faults-Value,
%   and Schedule is meant to be valid if Faults is 0.

decode_serial(Decoder, Freedom, Genes0, Purse, Score, Genes, Schedule) :-
    arg(3, Decoder, Releases),
    passes(12, Decoder, Releases, Freedom, Genes0, Purse, Score, Genes, Schedule).

passes(Left, Decoder, Releases0, Freedom, Genes0, Purse0, Score, Genes, Schedule) :-
    tick(1),
    new_floor(Floor),
    functor(Releases0, _, Count),
    compound_name_arity(Placed, placed, Count),
    duplicate_term(Releases0, Releases),
    duplicate_term(tally(0, 0, 0), Tally),
    Pass = pass(Decoder, Floor, Placed, Releases, Tally, Freedom),
    place_all(Genes0, Pass, Purse0, Purse, Listed, Segments),
    Tally = tally(Faults, Cost, Makespan),
    (   Left > 1,
        Releases \== Releases0
    ->  Fewer is Left - 1,
        passes(Fewer, Decoder, Releases, 0.0, Listed, Purse, Score, Genes, Schedule)
    ;   Genes = Listed,
        ( objective(cost) -> Score = Faults-Cost ; Score = Faults-Makespan ),
        findall(Term, ( arg(_, Placed, Term), compound(Term) ), Terms),
        Schedule = schedule(0, 0, [], [], [], Terms, Segments)
    ).

place_all([], _, Purse, Purse, [], []).
place_all([First|Others], Pass, Purse0, Purse, Listed, Segments) :-
    Pass = pass(serial(_, _, _, Waits), floor(Horizon, _, _, _, _, _, _), Placed, _, Tally, _),
    (   (   Wished = First, Rest = Others
        ;   Waits == true,
            select(Wished, Others, Passed),
            arg(4, Wished, Leaders),
            forall(member(Leader, Leaders), ( arg(Leader, Placed, Known), nonvar(Known) )),
            Rest = [First|Passed]
        ),
        choose(Wished, Pass, Purse0, place(_, Gene, Start, End, Purse1)),
        settle(Gene, Start, End, Pass, Segments, More)
    ->  Listed = [Gene|Later],
        place_all(Rest, Pass, Purse1, Purse, Later, More)
    ;   Listed = [First|Others],
        length(Listed, Stuck),
        add(1, Tally, Stuck * (Horizon + 1)),
        Purse = Purse0,
        Segments = []
    ).

add(Field, Tally, Amount) :-
    arg(Field, Tally, Old),
    New is Old + Amount,
    setarg(Field, Tally, New).

choose(Wished, Pass, Purse, Place) :-
    Pass = pass(serial(Pool, _, _, _), _, _, _, _, Freedom),
    arg(1, Wished, Task),
    pool_choices(Pool, Task, Choices),
    (   ( Choices = [_] ; random_float >= Freedom ),
        place(Pass, Wished, Purse, Wished, Place)
    ->  true
    ;   Choices = [_, _|_],
        convlist(place(Pass, Wished, Purse), Choices, Places),
        sort(1, @=<, Places, [Place|_])
    ).

place(Pass, Wished, Purse0, Gene, place(rating(Late, Price, End), Gene, Start, End, Purse)) :-
    swap_spend(Purse0, Wished, Gene, Purse),
    Pass = pass(serial(_, Terms, _, _), Floor, Placed, Releases, _, _),
    Gene = gene(Task, _, _, _, Data),
    arg(Task, Terms, terms(Links, Lct, Due, Rate, LeftOut)),
    (   Data = job(Way, Claims)
    ->  Way = way(_, _, Work, _, Cost, _, _, _),
        arg(Task, Releases, Release),
        foldl(link_start(Placed, Work), Links, Release, From),
        earliest_place(Floor, Way, Claims, From, Start, End),
        Late is max(0, End - Lct),
        ( objective(cost) -> Price is Cost + Rate * max(0, End - Due) ; Price = 0 )
    ;   Start = 0, End = 0, Late = 0,
        ( objective(cost) -> Price = LeftOut ; Price = 0 )
    ).

link_start(Placed, Work, Link, From0, From) :-
    (   Link = after(Side, Gap, Other, OtherSide),
        arg(Other, Placed, Term),
        compound(Term)
    ->  arg(OtherSide, Term, Time),
        From is max(From0, Time + Gap - (Side - 3) * Work)
    ;   From = From0
    ).

settle(gene(Task, Mode, _, _, Data), Start, End, Pass, Segments, Tail) :-
    Pass = pass(serial(_, Terms, _, _), Floor, Placed, _, Tally, _),
    arg(Task, Terms, terms(Links, Lct, Due, Rate, LeftOut)),
    (   Data = job(Way, Claims)
    ->  foldl(occupy(Floor, Way, Start, End), Claims, Segments, Tail),
        Term = task(Task, Mode, Start, End),
        arg(Task, Placed, Term),
        maplist(check_link(Pass, Term), Links),
        arg(5, Way, Cost),
        arg(3, Tally, Makespan),
        add(1, Tally, max(0, End - Lct)),
        add(2, Tally, Cost + Rate * max(0, End - Due)),
        add(3, Tally, max(0, End - Makespan))
    ;   arg(Task, Placed, left_out),
        add(2, Tally, LeftOut),
        Segments = Tail
    ).

check_link(pass(_, _, Placed, Releases, Tally, _), Term, Link) :-
    (   Link = before(Side, Gap, Other, OtherSide),
        arg(Other, Placed, OtherTerm),
        compound(OtherTerm),
        arg(Side, Term, Time),
        arg(OtherSide, OtherTerm, OtherTime),
        Short is Time + Gap - OtherTime,
        Short > 0
    ->  add(1, Tally, Short),
        arg(3, OtherTerm, OtherStart),
        arg(Other, Releases, Release),
        Later is max(Release, OtherStart + Short),
        setarg(Other, Releases, Later)
    ;   true
    ).
