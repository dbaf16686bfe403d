:- module(slotwise_capacities, [hold_capacities/2, add_background/2, batch_loads/3, task_loads/3]).

/** <module> What batches share with each other and with tasks

A *capacity* is a pool(P), or a resource(R) that tasks use too. It has the
`steps` that fixed things leave free, and the live batches that are its
`members`. Fixed things come as load(Key, From, To, Amount).
*/

:- use_module('../problem').
:- use_module('../constraints/calendar_time').
:- use_module('../constraints/disjunctive').
:- use_module('../constraints/timetable').
:- use_module(live_tasks).
:- use_module(nodes).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

%!  hold_capacities(+Model, +Batch) is semidet.

hold_capacities(Model, Batch) :-
    _{state:State, resource:Resource, calendar:Calendar} :< Batch,
    findall(pool(Pool)-Amount, ( state_uses(State, Pool, Amount), Amount > 0 ), Uses),
    maplist(hold(Model, Batch, Calendar), Uses),
    (   once(mode_resource(_, Resource))
    ->  hold(Model, Batch, always, resource(Resource)-1)
    ;   true
    ).

hold(Model, Batch, Calendar, Key-Amount) :-
    capacity(Model, Key, Capacity),
    push(members, Capacity, holder(Batch, Amount, Calendar)),
    _{start:Start, end:End, work:Work} :< Batch,
    (   get_dict(constraint, Capacity, machine(Machine))
    ->  disjunctive_add(Machine, activity(Start, End, Work, 1, 0))
    ;   get_dict(constraint, Capacity, table(Table)),
        timetable_add(Table, use(Start, End, Work, Amount, Calendar))
    ).

capacity(Model, Key, Capacity) :-
    get_dict(capacities, Model, Capacities),
    (   memberchk(Key-Capacity, Capacities)
    ->  true
    ;   ( Key = pool(Pool) -> once(pool(Pool, Whole)) ; Whole = [0-1] ),
        less_loads(Key, Whole, Model.loads, Steps),
        (   shared_with_tasks(Model.tasks, Key, Constraint)
        ->  true
        ;   timetable(Steps, Table),
            Constraint = table(Table)
        ),
        Capacity = capacity{steps:Steps, members:[], constraint:Constraint},
        push(capacities, Model, Key-Capacity)
    ).

%!  add_background(+Model, +Loads) is det.
%
%   Tasks that the constraints know of have become fixed.

add_background(Model, Loads) :-
    append(Loads, Model.loads, All),
    b_set_dict(loads, Model, All),
    maplist(reduce_steps(Loads), Model.capacities).

reduce_steps(Loads, Key-Capacity) :-
    less_loads(Key, Capacity.steps, Loads, Steps),
    b_set_dict(steps, Capacity, Steps).

less_loads(Key, Whole, Loads, Steps) :-
    foldl(step_change, Whole, Own, 0, _),
    findall(Time-Change,
            ( member(load(Key, From, To, Amount), Loads),
              ( Time = From, Change is -Amount ; Time = To, Change = Amount ) ),
            Changes, Own),
    keysort(Changes, Sorted),
    accumulate(Sorted, 0, Steps).

step_change(Time-Level, Time-Change, Previous, Level) :-
    Change is Level - Previous.

accumulate([], _, []).
accumulate([Time-Change|Changes], Level0, Steps) :-
    Level is Level0 + Change,
    (   Changes = [Time-_|_]
    ->  Steps = More
    ;   Free is max(0, Level),
        Steps = [Time-Free|More]
    ),
    accumulate(Changes, Level, More).

%!  batch_loads(+Batch, -Loads, ?Tail) is det.
%!  task_loads(+Task, -Loads, ?Tail) is det.
%
%   What a batch or task of a schedule holds.

batch_loads(batch(_, State, Start, End, _), Loads, Tail) :-
    findall(Load, batch_load(State, Start, End, Load), Loads, Tail).

batch_load(State, Start, End, load(pool(Pool), From, To, Amount)) :-
    state_uses(State, Pool, Amount),
    once(state(State, _, _, _, _, Calendar, _, _)),
    working_stretch(Calendar, Start, End, From, To).
batch_load(State, Start, End, load(resource(Resource), Start, End, 1)) :-
    once(mode_resource(_, _)),
    once(state(State, Resource, _, _, _, _, _, _)),
    once(mode_resource(_, Resource)).

task_loads(task(_, Mode, Start, End), Loads, Tail) :-
    findall(Load, ( Start < End, task_load(Mode, Start, End, Load) ), Loads, Tail).

task_load(Mode, Start, End, load(resource(Resource), Start, End, 1)) :-
    mode_resource(Mode, Resource).
task_load(Mode, Start, End, load(pool(Pool), From, To, Amount)) :-
    mode_pool(Mode, Pool, Use),
    mode(Mode, _, _, _, _, Working, _),
    (   Use = profile(Amounts)
    ->  problem_calendar(Working, Calendar),
        nth1(Instant, Amounts, Amount),
        earliest_fit(Calendar, Start, Instant, sup, _, To),
        From is To - 1
    ;   Amount = Use,
        working_stretch(Working, Start, End, From, To)
    ).

working_stretch(CalendarId, Start, End, From, To) :-
    problem_calendar(CalendarId, Calendar),
    period_from(Calendar, Start, Open, Close),
    Open < End,
    (   From is max(Start, Open),
        To is min(End, Close)
    ;   Close < End,
        working_stretch(CalendarId, Close, End, From, To)
    ).
