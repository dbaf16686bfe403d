% From factory_generator.py: small, seed 29.
horizon(17).
state(r0, s0, [duration(1..2), size(4), run(2..3), idle_ratio(sup), cost(2)]).
input(r0, s0, raw, 1).
output(r0, s0, r0_s0, 1).
resource(r0, [calendar([0..6, 7..17])]).
state(r1, s0, [duration(3), size(4..8), cost(1)]).
input(r1, s0, r0_s0, 1).
output(r1, s0, r1_s0, 1).
output(r1, s0, scrap, 1).
state(r1, wash, [duration(1..2), cost(3)]).
counter(r1, [s0], 1, wash, [done(1)]).
resource(r1, [initial(wash, 2), final([s0])]).
transition(r1, s0, wash, [time(1), cost(1)]).
transition(r1, wash, s0, [time(2), cost(3)]).
transition(r1, _, _, [time(2), cost(0.5)]).
state(r2, s0, [duration(2..3), size(1..5), run(2..3), cost(0.5), time_cost(1)]).
input(r2, s0, scrap, 1.5).
output(r2, s0, r0_s0, 1).
resource(r2, [calendar([0..4, 5..17]), initial(s0)]).
order(o0, [due(10), deadline(11), late_cost(1), forecast(29)]).
demand(o0, scrap, 5, []).
order(o1, [due(11), late_cost(2), acceptable(14)]).
demand(o1, scrap, 4, []).
purchase(store, r0_s0, [unit_cost(7), max(4), available(6)]).
dependency(r0_s0, _, _, [delay(0), max_delay(1), quantity(1..3), storing_cost(1)]).
dependency(r0_s0, store, r1, [delay(1), max_delay(1), cost(1), unit_cost(7)]).
surplus(r1_s0, [unit_cost(1/3)]).
purchase(market, raw, [unit_cost(1), max(1), available(7)]).
dependency(raw, market, _, [delay(0), cost(1), unit_cost(7)]).
surplus(_, []).
task(service, [duration(1..2), release(0), deadline(12), due(16), late_cost(1), optional(1)]).
