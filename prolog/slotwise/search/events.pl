:- module(slotwise_events, [ announce/2, traced/2, plugin_branch/3, plugged_in/0 ]).

/** <module> Where plug-ins and the trace listen to a search
*/

:- multifile created/2, choose/3.
:- dynamic created/2, choose/3, trace_sink/1.

%!  announce(+Kind, +Thing:dict) is semidet.
%
%   A slot, batch, flow or task has come into being. Plug-ins may constrain it.

announce(Kind, Thing) :-
    findall(Reference, clause(created(Kind, _), _, Reference), References),
    run_hooks(References, Kind, Thing).

run_hooks([], _, _).
run_hooks([Reference|References], Kind, Thing) :-
    clause(created(Kind, Thing), Body, Reference),
    once(Body),
    run_hooks(References, Kind, Thing).

%!  plugged_in is semidet.
%
%   A plug-in may constrain the model, so no dominance rule is safe.

plugged_in :-
    clause(created(_, _), _),
    !.

%!  plugin_branch(+Kind, +Candidates, -Ordered) is det.
%
%   Ordered is a permutation of Candidates, as a plug-in prefers them.

plugin_branch(Kind, Candidates, Ordered) :-
    (   choose(Kind, Candidates, Chosen)
    ->  Ordered = Chosen
    ;   Ordered = Candidates
    ).

%!  traced(+Event, +Fields:list) is det.
%
%   Writes an event with Name=Value fields to the trace, if there is one.

traced(Event, Fields) :-
    (   trace_sink(Sink)
    ->  call(Sink, Event, Fields)
    ;   true
    ).
