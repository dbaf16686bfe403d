:- module(slotwise_task_search, [ task_search/0 ]).
:- use_module(model).
:- use_module('../fd').
:- use_module('../search/control').
task_search :- post_tasks(T), label_tasks(T, tighten(T)), tasks_schedule(T, S), report_schedule(S), fail.
task_search.
tighten(T) :- ( best_objective(B) -> tasks_objective(T, O), M is B - 1, at_most(O, M) ; true ).
