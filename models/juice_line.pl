% A day on a juice line, in minutes and litres. The engine plans the batches; the maintenance tasks are named, and
% compete with them for the machines and the crew.

horizon(720).
time_unit(minute).
start_date('2026-09-14 06:00').

pool(crew, 2, [capacity(300..360, 1)]).  % staggered lunch

resource(press, [initial(rinse)]).
state(press, apple, [duration(45), size(200..600, 100), uses(crew, 1), cost(20)]).
state(press, pear,  [duration(55), size(200..400, 100), uses(crew, 1), cost(24)]).
state(press, rinse, [duration(20), run(1), cost(10)]).
counter(press, _, 3, rinse).
input(press, apple, apples, 1.5).
input(press, pear, pears, 1.6).
output(press, apple, apple_must, 1).
output(press, pear, pear_must, 1).

resource(filler).
state(filler, apple, [duration(30), size(100..600, 100), uses(crew, 1), cost(8)]).
state(filler, pear,  [duration(30), size(100..600, 100), uses(crew, 1), cost(8)]).
transition(filler, _, _, [time(15), cost(12)]).
input(filler, apple, apple_must, 1).
input(filler, pear, pear_must, 1).
output(filler, apple, apple_juice, 1).
output(filler, pear, pear_juice, 1).

purchase(orchard, apples, [unit_cost(0.3)]).
purchase(orchard, pears, [unit_cost(0.45), available(120)]).

% Must browns if it waits.
dependency(apple_must, press, filler, [max_delay(90)]).
dependency(pear_must, press, filler, [max_delay(60)]).

order(school, [due(240), late_cost(1)]).
demand(school, apple_juice, 1000).
order(market, [due(480), deadline(660), late_cost(0.5)]).
demand(market, apple_juice, 500).
demand(market, pear_juice, 700).

% The press gets a new belt by noon, from our own crew or a dearer fitter, and is checked once it has settled.
task(change_belt, [uses(press), deadline(360)]).
mode(change_belt, ourselves, [duration(70), uses(crew, 2)]).
mode(change_belt, fitter,    [duration(45), cost(60)]).
task(check_tension, [duration(10), uses(press), uses(crew, 1)]).
distance(end(change_belt), start(check_tension), 60..180).

% The inspector comes between ten and twelve. Greasing can be put off, at a price.
task(inspect_filler, [duration(40), uses(filler), release(240), deadline(360)]).
task(grease_capper,  [duration(25), uses(filler), uses(crew, 1), deadline(240), optional(35)]).
