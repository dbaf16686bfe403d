% Refitting three boats, in working hours: crews that come and go, a choice of sheds, and a stock of resin.
% It shows the scheduling extensions of the Xpress Kalis user guide.
% With minimize(cycle_time) it finds the shortest round of each shed and the crane instead.

horizon(80).
time_unit(hour).
minimize(makespan).

resource(crane).
resource(big_shed).
resource(small_shed).

% White over a dark colour needs the shed washed down first.
setup(big_shed, _, _, 1).
setup(big_shed, blue, white, 4).
setup(small_shed, _, _, 2).

% One shipwright is away on the second day. The painters stop for a course, and their work waits for them.
pool(shipwrights, 4, [capacity(8..16, 3)]).
pool(painters, 2, [idle([20..24])]).

% Resin is mixed on the spot, and the drum holds 60 litres.
reservoir(resin, 20, [max(60)]).
task(mix_resin, [duration(3), uses(shipwrights, 1), produces(resin, 50)]).

% A hull repair starts with many hands and ends with one. The ketch fits only the big shed.
task(lift_ketch,   [duration(2), uses(crane), uses(shipwrights, 2)]).
task(repair_ketch, [uses(shipwrights, profile([3, 3, 3, 2, 2, 2, 1, 1])), consumes(resin, 35)]).
task(paint_ketch,  [duration(9), uses(big_shed), uses(painters, 2), family(blue)]).
task(launch_ketch, [duration(2), uses(crane), uses(shipwrights, 2)]).
precedes(lift_ketch, repair_ketch).
precedes(repair_ketch, paint_ketch).
distance(end(paint_ketch), start(launch_ketch), 4..sup).  % the paint dries

task(lift_sloop,   [duration(1), uses(crane), uses(shipwrights, 2)]).
task(repair_sloop, [uses(shipwrights, profile([2, 2, 2, 1, 1])), consumes(resin, 20)]).
task(paint_sloop,  [uses(painters, 1), family(white)]).
mode(paint_sloop, roomy,   [duration(6), uses(big_shed)]).
mode(paint_sloop, cramped, [duration(8), uses(small_shed)]).
task(launch_sloop, [duration(1), uses(crane), uses(shipwrights, 2)]).
precedes(lift_sloop, repair_sloop).
precedes(repair_sloop, paint_sloop).
distance(end(paint_sloop), start(launch_sloop), 4..sup).

% The tender arrives later. New planks take longer than a patch, but no resin.
task(lift_tender,   [duration(1), uses(crane), uses(shipwrights, 1), release(6)]).
task(repair_tender).
mode(repair_tender, patch,  [duration(3), uses(shipwrights, 2), consumes(resin, 25)]).
mode(repair_tender, planks, [duration(6), uses(shipwrights, 2)]).
task(paint_tender,  [uses(painters, 1), family(red)]).
mode(paint_tender, roomy,   [duration(4), uses(big_shed)]).
mode(paint_tender, cramped, [duration(5), uses(small_shed)]).
task(launch_tender, [duration(1), uses(crane), uses(shipwrights, 1)]).
precedes(lift_tender, repair_tender).
precedes(repair_tender, paint_tender).
distance(end(paint_tender), start(launch_tender), 4..sup).
