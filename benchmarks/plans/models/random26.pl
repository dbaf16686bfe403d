% From factory_generator.py: small, seed 26.
horizon(19).
pool(crew, 1, []).
state(r0, s0, [duration(1..2), size(1), run(2..2), uses(crew, 1), cost(1)]).
input(r0, s0, raw, 1).
output(r0, s0, r0_s0, 1).
state(r0, s1, [duration(3), size(1..4, 2), run(1..1), calendar([0..3, 5..19]), cost(1)]).
input(r0, s1, raw, 1).
output(r0, s1, r0_s1, 1).
resource(r0, [final([s0])]).
transition(r0, s0, s0, [time(0)]).
transition(r0, s0, s1, [time(2), max_gap(4), cost(7)]).
transition(r0, s1, s0, [time(1), cost(0.25)]).
transition(r0, _, _, [time(0), cost(7)]).
state(r1, s0, [duration(3..4), size(1..5), run(1..3), idle_ratio(0.5), uses(crew, 2), cost(3), time_cost(1), size_cost(3)]).
input(r1, s0, raw, 1).
output(r1, s0, r0_s0, 0.5).
output(r1, s0, scrap, 1).
state(r1, s1, [duration(1..2), size(2), run(1..3), uses(crew, 2), cost(1)]).
input(r1, s1, r0_s1, 1).
output(r1, s1, r1_s1, 1).
state(r1, wash, [duration(1), run(2..sup), uses(crew, 1), cost(1)]).
counter(r1, [s0, s1], 2, wash, []).
resource(r1, [calendar([0..8, 10..19]), initial(s1, 1)]).
order(o0, [due(1), late_cost(1/3)]).
demand(o0, r1_s1, 2, [alternative(r0_s0, 1)]).
demand(o0, scrap, 7, [alternative(r0_s1, 1)]).
order(o1, [due(3), late_cost(0.25), forecast(20)]).
demand(o1, r0_s0, 6, []).
purchase(market, r0_s1, [unit_cost(0.5)]).
dependency(r0_s1, _, _, [delay(0), quantity(2..4)]).
purchase(store, r1_s1, [unit_cost(2), max(9)]).
surplus(r1_s1, [unit_cost(0.25)]).
dependency(r1_s1, _, orders, [delay(0), max_delay(2)]).
purchase(market, raw, [unit_cost(0.5), available(2)]).
dependency(raw, market, _, [delay(1), cost(7)]).
dependency(scrap, r1, _, [delay(0), quantity(1..3)]).
task(service, [duration(0), uses(r0), uses(crew, 1), deadline(11), due(1), optional(0.5)]).
