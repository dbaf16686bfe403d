% A constraint plug-in: no batch or task starts in the last 30 minutes of a four-hour shift.
%
%     slotwise solve models/juice_line.pl --plugin models/plugins/shift_handover.pl

shift_length(240).
handover_length(30).

created(batch(_Resource, _State), Batch) :-
    time_into_shift(Batch.start, Time),
    latest_start(Latest),
    Time #=< Latest.

% A task may be left out, and then its start means nothing.
created(task(_Name), Task) :-
    time_into_shift(Task.start, Time),
    latest_start(Latest),
    Task.present #==> Time #=< Latest.

time_into_shift(Start, Time) :-
    shift_length(Length),
    Last is Length - 1,
    Time in 0..Last,
    Start #= Length*_Shift + Time.

latest_start(Latest) :-
    shift_length(Length),
    handover_length(Handover),
    Latest is Length - Handover - 1.
