% Two machines and two orders. The horizon files include this, so only the room that is never needed grows.

resource(mixer, [initial(wash)]).
state(mixer, white, [duration(20), size(10..40), run(1..4), cost(5)]).
state(mixer, brown, [duration(25), size(10..40), run(1..4), cost(6)]).
state(mixer, wash,  [duration(15), run(1), cost(8)]).
transition(mixer, _, _, [time(5)]).
counter(mixer, _, 4, wash).
input(mixer, white, flour, 1).
input(mixer, brown, flour, 1).
output(mixer, white, white_dough, 1).
output(mixer, brown, brown_dough, 1).

resource(oven).
state(oven, white, [duration(30), size(10..50), cost(7)]).
state(oven, brown, [duration(35), size(10..50), cost(7)]).
input(oven, white, white_dough, 1).
input(oven, brown, brown_dough, 1).
output(oven, white, white_bread, 1).
output(oven, brown, brown_bread, 1).

purchase(mill, flour, [unit_cost(0.2)]).

order(cafe, [due(120), late_cost(1)]).
demand(cafe, white_bread, 90).
order(shop, [due(200), late_cost(1)]).
demand(shop, brown_bread, 70).
