:- module(slotwise_shop_choices,
          [ new_chooser/3, follow_best/1, next_choice/3, decide/2, decide_and_learn/4, freedom/2 ]).

/** <module> What the complete search branches on

A choice is between two decisions: order(Resource, I, J) and its reverse, or
mode(Task, Mode) and not_mode(Task, Mode). The best choice is one whose decisions
both narrow the model much.

How much they do is learned. A decision's gain is the freedom that it takes
away, or a fixed amount if it fails. An order gains more when it leaves little
slack between long operations, so it is remembered relative to that.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../../constraints/disjunctive').
:- use_module('../../fd').
:- use_module('../../search/control').
:- use_module('../variables').
:- use_module(instance).
:- set_prolog_flag(optimise, true).

% chooser(Tasks, Lines, Starts, Flexible, Unit, Gains, Guide), with Unit the mean length.
% line(Resource, Machine, Holders): an array of holder(Task, SquareRootOfLength).

%!  new_chooser(+Jobs, +Tasks, -Chooser) is det.

new_chooser(Jobs, Tasks, chooser(Tasks, Lines, Starts, Flexible, Unit, Gains, none)) :-
    tasks_machines(Tasks, Machines),
    maplist(line, Machines, Lines),
    planned_list(Tasks, Planned),
    maplist(arg(4), Planned, Starts),
    convlist(open_mode, Planned, Flexible),
    findall(Length, ( job_operation(Jobs, Operation), shortest_length(Operation, Length) ), Lengths),
    sum_list(Lengths, Total),
    length(Lengths, Count),
    Unit is max(1.0, Total / Count),
    functor(Gains, gains, 0x10000).

line(machine(Resource, Machine, Activities), line(Resource, Machine, Holders)) :-
    maplist(holder, Activities, List),
    Holders =.. [holders|List].

holder(Task-activity(_, _, Length, _, _), holder(Task, Root)) :-
    Root is sqrt(Length).

open_mode(planned(Task, Mode, _, _, _, _, _), Task-Mode) :-
    var(Mode).

%!  follow_best(+Chooser) is det.
%
%   From now on, the decision that agrees with the best schedule comes first.

follow_best(Chooser) :-
    (   best_schedule(schedule(_, _, _, _, _, Terms, _))
    ->  msort(Terms, Sorted),
        Guide =.. [tasks|Sorted],
        nb_setarg(7, Chooser, Guide)
    ;   true
    ).

%!  freedom(+Chooser, -Freedom) is det.
%
%   Roughly the logarithm of the number of assignments that are left.

freedom(chooser(_, _, Starts, Flexible, Unit, _, _), Freedom) :-
    Floor is 0.4 * Unit,
    time_freedom(Starts, Floor, 0.0, InTime),
    foldl(mode_freedom, Flexible, InTime, Freedom).

time_freedom([], _, Freedom, Freedom).
time_freedom([Start|Starts], Floor, Freedom0, Freedom) :-
    bounds(Start, Lo, Hi),
    Freedom1 is Freedom0 + log(Hi - Lo + Floor),
    time_freedom(Starts, Floor, Freedom1, Freedom).

mode_freedom(_-Mode, Freedom0, Freedom) :-
    (   integer(Mode)
    ->  Freedom = Freedom0
    ;   values(Mode, Modes),
        length(Modes, Count),
        Freedom is Freedom0 + log(Count)
    ).

%!  next_choice(+Chooser, -First, -Second) is semidet.
%
%   The two branches of the best choice, each branch(Decision, Slot, Scale).
%   Fails if nothing is open, and then the earliest times are a schedule.

next_choice(Chooser, First, Second) :-
    Chooser = chooser(_, Lines, _, Flexible, Unit, Gains, Guide),
    foldl(best_mode(Gains), Flexible, best(-1.0, none, none), Best0),
    foldl(best_order(Unit, Gains), Lines, Best0, best(_, One, Other)),
    One = branch(Decision, _, _),
    (   preferred(Guide, Lines, Decision, One, Other)
    ->  First = One, Second = Other
    ;   First = Other, Second = One
    ).

preferred(none, _, _, branch(_, _, Scale), branch(_, _, OtherScale)) :-
    !,
    Scale =< OtherScale.
preferred(Guide, _, mode(Task, Mode), _, _) :-
    arg(Task, Guide, task(_, Mode, _, _)).
preferred(Guide, Lines, order(Resource, I, J), _, _) :-
    memberchk(line(Resource, _, Holders), Lines),
    maplist(guide_start(Guide, Holders), [I, J], [Start, OtherStart]),
    Start =< OtherStart.

guide_start(Guide, Holders, Index, Start) :-
    arg(Index, Holders, holder(Task, _)),
    arg(Task, Guide, task(_, _, Start, _)).

best_mode(Gains, Task-Variable, Best0, Best) :-
    (   integer(Variable)
    ->  Best = Best0
    ;   values(Variable, Modes),
        foldl(better_mode(Gains, Task), Modes, Best0, Best)
    ).

better_mode(Gains, Task, Mode, Best0, Best) :-
    Slot is (2*Mode) /\ 0x3fff + 0xc001,
    OtherSlot is Slot + 1,
    expected_gain(Gains, Slot, 1.0, Gain),
    expected_gain(Gains, OtherSlot, 1.0, OtherGain),
    Score is Gain * OtherGain,
    (   arg(1, Best0, Score0), Score > Score0
    ->  Best = best(Score, branch(mode(Task, Mode), Slot, 1.0), branch(not_mode(Task, Mode), OtherSlot, 1.0))
    ;   Best = Best0
    ).

best_order(Unit, Gains, line(Resource, Machine, Holders), Best0, Best) :-
    disjunctive_open_pairs(Machine, Pairs),
    length(Pairs, Count),
    ( Count > 200 -> Work is Count // 200, tick(Work) ; true ),
    EE = 1.0, U is Unit*EE,
    better_order(Pairs, Resource, Holders, U, Gains, Best0, Best).

better_order([], _, _, _, _, Best, Best).
better_order([pair(I, J, Forth, Back)|Pairs], Resource, Holders, Unit, Gains, Best0, Best) :-
    arg(I, Holders, holder(Task, Root)),
    arg(J, Holders, holder(Other, OtherRoot)),
    Slot is (Task*211 + Other) mod 0xc000 + 1,
    OtherSlot is (Other*211 + Task) mod 0xc000 + 1,
    Scale is Root * OtherRoot / (Forth + Unit),
    OtherScale is Root * OtherRoot / (Back + Unit),
    expected_gain(Gains, Slot, Scale, Gain),
    expected_gain(Gains, OtherSlot, OtherScale, OtherGain),
    SC = 0,
    ( SC == 0 -> Score is Gain * OtherGain ; SC == 1 -> Score is Gain*OtherGain*min(Gain,OtherGain) ; Score is min(Gain,OtherGain)**2),
    Best0 = best(Score0, _, _),
    (   Score > Score0
    ->  Best1 = best(Score, branch(order(Resource, I, J), Slot, Scale), branch(order(Resource, J, I), OtherSlot, OtherScale))
    ;   Best1 = Best0
    ),
    better_order(Pairs, Resource, Holders, Unit, Gains, Best1, Best).

% Gains is a hash table without keys: a clash only blurs an estimate. What is untried looks good.
expected_gain(Gains, Slot, Scale, Gain) :-
    arg(Slot, Gains, Learned),
    (   var(Learned)
    ->  Ini = 1.0e4, Gain is Ini * Scale
    ;   Gain is Learned * Scale
    ).

%!  decide(+Chooser, +Decision) is semidet.

decide(Chooser, order(Resource, I, J)) :-
    arg(2, Chooser, Lines),
    memberchk(line(Resource, Machine, _), Lines),
    disjunctive_order(Machine, I, J).
decide(Chooser, mode(Task, Mode)) :-
    mode_variable(Chooser, Task, Variable),
    fix(Variable, Mode),
    propagate.
decide(Chooser, not_mode(Task, Mode)) :-
    mode_variable(Chooser, Task, Variable),
    remove_value(Variable, Mode),
    propagate.

mode_variable(Chooser, Task, Variable) :-
    arg(1, Chooser, Tasks),
    task_variables(Tasks, Task, _, _, Variable).

%!  decide_and_learn(+Chooser, +Branch, +Freedom0, -Freedom) is semidet.

decide_and_learn(Chooser, branch(Decision, Slot, Scale), Freedom0, Freedom) :-
    arg(6, Chooser, Gains),
    (   decide(Chooser, Decision)
    ->  freedom(Chooser, Freedom),
        Gain is max(0, Freedom0 - Freedom) + 0.1,
        learn(Gains, Slot, Scale, Gain)
    ;   FG = 40, learn(Gains, Slot, Scale, FG),
        fail
    ).

learn(Gains, Slot, Scale, Gain) :-
    arg(Slot, Gains, Old),
    Al = 0.3,
    ( var(Old) -> New is Gain / Scale ; New is (1-Al)*Old + Al*Gain/Scale ),
    nb_setarg(Slot, Gains, New).
