% A day in a hardening shop, in minutes: machines with setups, and a furnace that parts share.
% It shows the constraints of Baptiste and Le Pape, "Disjunctive Constraints for Manufacturing Scheduling".

horizon(720).
time_unit(minute).
start_date('2026-03-02 06:00').
minimize(cost).

% One part at a time. The lathe needs new jaws between round and flat parts; the grinder warms up for gears.
resource(lathe).
resource(quench_tank).
resource(grinder, [calendar([0..360, 390..720])]).
setup(lathe, round, flat, 25).
setup(lathe, flat, round, 15).
setup(grinder, _, _, 10).
first_setup(grinder, round, 60).

% The furnace takes any number of parts that agree on its temperature. It heats faster than it cools.
state_resource(furnace, [warm, hot, glowing]).
setup(furnace, _, _, 20).
setup(furnace, warm, glowing, 40).
setup(furnace, glowing, warm, 70).

% Gears: hardened, quenched within five minutes, tempered, ground.
task(turn_gears,   [duration(50), uses(lathe), family(round)]).
task(harden_gears, [duration(90), needs(furnace, glowing)]).
task(quench_gears, [duration(15), uses(quench_tank)]).
task(temper_gears, [duration(60), needs(furnace, warm)]).
task(grind_gears,  [duration(45), uses(grinder), family(round), due(420), late_cost(2)]).
precedes(turn_gears, harden_gears).
distance(end(harden_gears), start(quench_gears), 0..5).
precedes(quench_gears, temper_gears).
precedes(temper_gears, grind_gears).

% Shafts harden at either high temperature, as long as it holds. They may wait in the furnace for the tank.
task(turn_shafts,   [duration(40), uses(lathe), family(round), release(30)]).
task(harden_shafts, [duration(70..100), needs(furnace, one_of([hot, glowing]))]).
task(quench_shafts, [duration(20), uses(quench_tank)]).
task(grind_shafts,  [duration(60), uses(grinder), family(round), due(300), late_cost(1)]).
precedes(turn_shafts, harden_shafts).
distance(end(harden_shafts), start(quench_shafts), 0..5).
precedes(quench_shafts, grind_shafts).

% Plates only need their stress relieved, and do not mind a changing temperature.
task(face_plates,    [duration(35), uses(lathe), family(flat)]).
task(relieve_plates, [duration(80), needs(furnace, within([warm, hot]))]).
task(grind_plates,   [duration(30), uses(grinder), family(flat), due(240), late_cost(0.5)]).
precedes(face_plates, relieve_plates).
precedes(relieve_plates, grind_plates).

% A job that we may pass to a neighbour for 80.
task(dry_moulds, [duration(120), needs(furnace, not([glowing])), deadline(300), optional(80)]).

% The lorry is a moment, not a piece of work. Gears rust if they wait for it more than two hours.
task(lorry, [duration(0), release(450), deadline(600)]).
distance(end(grind_gears), end(lorry), 0..120).
precedes(grind_shafts, lorry).
precedes(grind_plates, lorry).
