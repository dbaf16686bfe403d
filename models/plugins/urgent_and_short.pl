% A heuristic plug-in: urgent tasks first, each in its shortest mode, and short batches before long ones.
% It changes the order of the search, and never which schedules exist.
%
%     slotwise solve models/boatyard.pl --plugin models/plugins/urgent_and_short.pl

choose(task, Tasks, Ordered) :-
    order_by_key(urgency, Tasks, Ordered).
choose(mode(Task), Modes, Ordered) :-
    order_by_key(mode_length(Task), Modes, Ordered).
choose(state(Resource), States, Ordered) :-
    order_by_key(state_length(Resource), States, Ordered).

urgency(Task, Key) :-
    about(task(Task), Facts),
    Key = Facts.deadline-Facts.due.

% The candidate 0 leaves a task out, or a slot empty. It has no facts, and comes last.
mode_length(Task, Mode, Length) :-
    ( about(mode(Task, Mode), Facts) -> Length = Facts.shortest ; Length = none ).

state_length(Resource, State, Length) :-
    ( about(state(Resource, State), Facts) -> Length = Facts.shortest ; Length = none ).

order_by_key(Key, Candidates, Ordered) :-
    map_list_to_pairs(Key, Candidates, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered).
