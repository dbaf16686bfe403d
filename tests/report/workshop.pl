% Every rule and every cost of tasks. workshop.json is a valid schedule.
horizon(100).
resource(press, [calendar([0..50, 60..100])]).
pool(power, 3, [capacity(30..40, 1), idle([12..14])]).
state_resource(oven, [cold, warm, hot]).
reservoir(tank, 1, [max(3)]).

task(cut, [duration(4), uses(press), family(red), release(2), consumes(tank, 1), needs(oven, cold), cost(2)]).
task(wipe, [duration(1), uses(press), family(grey), needs(oven, within([cold, warm]))]).
task(bake, [uses(press), family(blue), due(12), late_cost(3), deadline(45), produces(tank, 3),
            needs(oven, one_of([warm, hot]))]).
mode(bake, fast, [uses(power, profile([3, 1, 2])), cost(5)]).
mode(bake, slow, [duration(8)]).
task(dry, [duration(2), uses(power, 2)]).
task(mark, [duration(0), uses(press)]).
task(extra, [duration(5), optional(11)]).

setup(press, red, blue, 5).
setup(press, blue, red, 7).
first_setup(press, red, 1).
setup(oven, cold, hot, 6).
precedes(cut, bake).
precedes(extra, cut).
distance(end(cut), start(wipe), 0..3).
allen(mark, during, cut).
