:- module(slotwise_task_order, [ task_order/1, task_lag/3, leads/2 ]).

/** <module> The links between tasks, as a graph
*/

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../problem').

%!  task_lag(-Point1, -Gap, -Point2) is nondet.
%
%   A link says that Point1 + Gap =< Point2, if both tasks are done.

task_lag(From, Gap, To) :-
    distance(First, Second, Lo, Hi),
    (   Lo \== inf, From = First, Gap = Lo, To = Second
    ;   Hi \== sup, From = Second, Gap is -Hi, To = First
    ).

%!  leads(-Task1, -Task2) is nondet.
%
%   A link keeps some point of Task2 from coming before some point of Task1.

leads(Earlier, Later) :-
    task_lag(From, Gap, To),
    Gap >= 0,
    arg(1, From, Earlier),
    arg(1, To, Later),
    Earlier \== Later.

%!  task_order(-Tasks) is det.
%
%   All tasks, each after those that lead it, as far as cycles allow.

task_order(Order) :-
    aggregate_all(count, task(_, _, _, _, _, _, _), Count),
    compound_name_arity(Leaders, leaders, Count),
    findall(Later-Earlier, leads(Earlier, Later), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(set_leaders(Leaders), Groups),
    findall(Task, between(1, Count, Task), Tasks),
    foldl(visit(Leaders), Tasks, Order, []).

set_leaders(Leaders, Task-Earlier) :-
    setarg(Task, Leaders, Earlier).

visit(Leaders, Task, Order, Tail) :-
    arg(Task, Leaders, Earlier),
    (   Earlier == visited
    ->  Order = Tail
    ;   ( var(Earlier) -> Before = [] ; Before = Earlier ),
        setarg(Task, Leaders, visited),
        foldl(visit(Leaders), Before, Order, [Task|Tail])
    ).
