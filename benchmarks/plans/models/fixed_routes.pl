% A job shop written as a factory: each order needs one batch on each machine, so nothing is left to plan.

horizon(75).
minimize(makespan).
resource(saw).
resource(drill).
resource(press).

state(press, a, [duration(14)]).
output(press, a, a1, 1).
state(drill, a, [duration(12)]).
input(drill, a, a1, 1).
output(drill, a, a2, 1).
state(saw, a, [duration(4)]).
input(saw, a, a2, 1).
output(saw, a, a3, 1).
order(order_a).
demand(order_a, a3, 1).

state(drill, b, [duration(6)]).
output(drill, b, b1, 1).
state(saw, b, [duration(5)]).
input(saw, b, b1, 1).
output(saw, b, b2, 1).
state(press, b, [duration(9)]).
input(press, b, b2, 1).
output(press, b, b3, 1).
order(order_b).
demand(order_b, b3, 1).

state(drill, c, [duration(12)]).
output(drill, c, c1, 1).
state(saw, c, [duration(5)]).
input(saw, c, c1, 1).
output(saw, c, c2, 1).
state(press, c, [duration(13)]).
input(press, c, c2, 1).
output(press, c, c3, 1).
order(order_c).
demand(order_c, c3, 1).

state(saw, d, [duration(10)]).
output(saw, d, d1, 1).
state(press, d, [duration(8)]).
input(press, d, d1, 1).
output(press, d, d2, 1).
state(drill, d, [duration(6)]).
input(drill, d, d2, 1).
output(drill, d, d3, 1).
order(order_d).
demand(order_d, d3, 1).

state(drill, e, [duration(6)]).
output(drill, e, e1, 1).
state(saw, e, [duration(13)]).
input(saw, e, e1, 1).
output(saw, e, e2, 1).
state(press, e, [duration(13)]).
input(press, e, e2, 1).
output(press, e, e3, 1).
order(order_e).
demand(order_e, e3, 1).
