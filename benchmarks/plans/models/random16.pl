% From factory_generator.py: small, seed 16.
horizon(23).
state(r0, s0, [duration(1..2), size(1..5), run(1..sup), idle_ratio(1)]).
input(r0, s0, raw, 1).
output(r0, s0, r0_s0, 1).
resource(r0, [calendar([0..8, 10..23])]).
transition(r0, s0, s0, [time(2)]).
state(r1, s0, [duration(1), size(1..6, 2), cost(0.5)]).
input(r1, s0, r0_s0, fixed(2)).
output(r1, s0, r1_s0, 2).
state(r1, s1, [duration(3..4), size(3), cost(7)]).
input(r1, s1, r0_s0, 1.5).
input(r1, s1, raw, 2).
output(r1, s1, r1_s1, 2).
resource(r1, [initial(s1)]).
transition(r1, s0, s0, [time(2), cost(1/3)]).
transition(r1, s0, s1, [time(2), max_gap(4)]).
transition(r1, s1, s0, [time(0)]).
transition(r1, _, _, [time(2)]).
transition(r1, s0, _, [time(0), cost(7)]).
state(r2, s0, [duration(1), size(1..5), run(1..sup), cost(3)]).
input(r2, s0, r0_s0, 0.5).
output(r2, s0, r2_s0, 1).
resource(r2, [final([s0])]).
order(o0, [due(2), forecast(29)]).
demand(o0, r1_s1, 4, [alternative(r0_s0, 1)]).
order(o1, [due(14), late_cost(0.5)]).
demand(o1, r0_s0, 5, []).
surplus(r0_s0, [max(2)]).
dependency(r0_s0, _, orders, [delay(0), storing_cost(1)]).
purchase(market, raw, [unit_cost(2)]).
dependency(raw, _, _, [delay(1), max_delay(4), quantity(2..6, 2)]).
surplus(_, []).
task(service, [duration(2), due(8), late_cost(1)]).
