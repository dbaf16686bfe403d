% A factory with every rule and every cost of batches. yoghurt.json is a valid schedule.
horizon(200).
time_unit(minute).
start_date('2026-01-05 06:00').
pool(crew, 1, [idle([150..160])]).

resource(mixer, [initial(clean), final([clean])]).
state(mixer, base, [duration(10), size(10..50, 10), run(2..3), uses(crew, 1), cost(5), time_cost(0.5), size_cost(0.1)]).
state(mixer, clean, [duration(5), run(1), cost(7)]).
transition(mixer, clean, base, [time(2), cost(3)]).
transition(mixer, base, clean, [max_gap(10)]).
counter(mixer, [base], 2, clean).
input(mixer, base, milk, 1.01).
output(mixer, base, base, 0.99).

resource(filler, [calendar([0..40, 45..200])]).
state(filler, plain, [duration(10..15), size(1..100), idle_ratio(0.5)]).
input(filler, plain, base, 1).
input(filler, plain, lid, fixed(2)).
output(filler, plain, yoghurt, 1).

purchase(farm, milk, [unit_cost(0.4), max(100)]).
purchase(store, lid).
purchase(rival, quark, [unit_cost(1)]).
dependency(milk, farm, mixer, [delay(1)]).
dependency(base, mixer, filler, [delay(3), max_delay(30), quantity(5..sup), cost(1), unit_cost(0.1), storing_cost(0.01)]).
surplus(base, [unit_cost(2), max(10)]).

order(shop, [due(45), acceptable(48), deadline(100), late_cost(2)]).
demand(shop, yoghurt, 60, [range(50..70), alternative(quark, 1/3), short_cost(4), over_cost(6)]).
order(café, [due(30), forecast(9)]).
demand(café, yoghurt, 500).
