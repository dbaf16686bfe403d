% Random chains of tasks with least and greatest waits. Each takes some of a crew, and one of two machines.

pool(crew, 4).
resource(m1).
resource(m2).
resource(m3).

task(t1_1, [uses(crew, 2)]).
mode(t1_1, quick, [duration(8), uses(m1)]).
mode(t1_1, slow, [duration(11), uses(m2)]).
task(t1_2, [uses(crew, 1)]).
mode(t1_2, quick, [duration(5), uses(m3)]).
mode(t1_2, slow, [duration(12), uses(m1)]).
distance(end(t1_1), start(t1_2), 0..4).
task(t1_3, [uses(crew, 1)]).
mode(t1_3, quick, [duration(6), uses(m1)]).
mode(t1_3, slow, [duration(12), uses(m3)]).
distance(end(t1_2), start(t1_3), 0..2).
distance(start(t1_1), end(t1_3), 0..24).

task(t2_1, [uses(crew, 3)]).
mode(t2_1, quick, [duration(7), uses(m2)]).
mode(t2_1, slow, [duration(10), uses(m1)]).
task(t2_2, [uses(crew, 1)]).
mode(t2_2, quick, [duration(7), uses(m3)]).
mode(t2_2, slow, [duration(14), uses(m1)]).
distance(end(t2_1), start(t2_2), 1..2).
task(t2_3, [uses(crew, 1)]).
mode(t2_3, quick, [duration(5), uses(m1)]).
mode(t2_3, slow, [duration(11), uses(m3)]).
distance(end(t2_2), start(t2_3), 0..4).
distance(start(t2_1), end(t2_3), 0..24).

task(t3_1, [uses(crew, 3)]).
mode(t3_1, quick, [duration(3), uses(m2)]).
mode(t3_1, slow, [duration(10), uses(m1)]).
task(t3_2, [uses(crew, 3)]).
mode(t3_2, quick, [duration(5), uses(m3)]).
mode(t3_2, slow, [duration(8), uses(m1)]).
distance(end(t3_1), start(t3_2), 0..4).
task(t3_3, [uses(crew, 1)]).
mode(t3_3, quick, [duration(6), uses(m3)]).
mode(t3_3, slow, [duration(13), uses(m1)]).
distance(end(t3_2), start(t3_3), 1..3).
distance(start(t3_1), end(t3_3), 0..27).

task(t4_1, [uses(crew, 3)]).
mode(t4_1, quick, [duration(5), uses(m2)]).
mode(t4_1, slow, [duration(9), uses(m3)]).
task(t4_2, [uses(crew, 1)]).
mode(t4_2, quick, [duration(3), uses(m3)]).
mode(t4_2, slow, [duration(10), uses(m1)]).
distance(end(t4_1), start(t4_2), 1..4).
task(t4_3, [uses(crew, 2)]).
mode(t4_3, quick, [duration(5), uses(m2)]).
mode(t4_3, slow, [duration(12), uses(m3)]).
distance(end(t4_2), start(t4_3), 0..2).
distance(start(t4_1), end(t4_3), 0..28).
