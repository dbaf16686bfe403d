:- module(slotwise_task_order, [ task_order/1, task_leaders/1, task_lag/3, leads/2 ]).

/** <module> The links between tasks, as a graph
*/

:- use_module(library(apply)).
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
    all_leaders(Tasks, Leaders),
    foldl(visit(Leaders), Tasks, Order, []).

all_leaders(Tasks, Leaders) :-
    findall(Task, task(Task, _, _, _, _, _, _), Unsorted),
    sort(Unsorted, Tasks),
    findall(Later-Earlier, leads(Earlier, Later), Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(own_leaders, Tasks, Lists, Groups, []),
    compound_name_arguments(Leaders, leaders, Lists).

own_leaders(Task, Own, Groups, Rest) :-
    ( Groups = [Task-Own|Rest] -> true ; Own = [], Rest = Groups ).

visit(Leaders, Task, Order, Tail) :-
    arg(Task, Leaders, Earlier),
    (   Earlier == visited
    ->  Order = Tail
    ;   setarg(Task, Leaders, visited),
        foldl(visit(Leaders), Earlier, Order, [Task|Tail])
    ).

%!  task_leaders(-Leaders) is det.
%
%   Argument N of Leaders lists the tasks that lead task N and come before it in task_order/1.

task_leaders(Leaders) :-
    task_order(Order),
    all_leaders(Tasks, Leaders),
    length(Tasks, Count),
    compound_name_arity(Seen, seen, Count),
    maplist(keep_seen(Leaders, Seen), Order).

keep_seen(Leaders, Seen, Task) :-
    arg(Task, Leaders, All),
    include(seen(Seen), All, Earlier),
    setarg(Task, Leaders, Earlier),
    arg(Task, Seen, true).

seen(Seen, Task) :-
    arg(Task, Seen, Mark),
    Mark == true.
