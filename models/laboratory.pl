% A morning in a water laboratory, in minutes: which instrument takes which sample, and when.
% It shows the model of Huguet and Lopez, "An Integrated Constraint-Based Model for Task Scheduling and Resource
% Assignment". Try `slotwise bound` on it: propagation alone rules out the microwave for the sludge.

horizon(300).
time_unit(minute).
minimize(makespan).

resource(microwave).
resource(hot_block).
resource(spectrometer).
resource(photometer).
resource(shaker).
pool(analysts, 2).

% A digestion takes 20 to 30 minutes or 55 to 80, and nothing between.
task(digest_river).
mode(digest_river, fast, [duration(20..30), uses(microwave)]).
mode(digest_river, slow, [duration(55..80), uses(hot_block)]).
task(digest_well).
mode(digest_well, fast, [duration(20..30), uses(microwave)]).
mode(digest_well, slow, [duration(55..80), uses(hot_block)]).
task(digest_sludge, [release(10)]).
mode(digest_sludge, fast, [duration(35..40), uses(microwave)]).
mode(digest_sludge, slow, [duration(70..90), uses(hot_block)]).

% The blank shares the sludge's time span and needs an hour, so the sludge cannot go in the microwave.
task(shake_blank, [duration(60..90), uses(shaker)]).
allen(shake_blank, equals, digest_sludge).

% Someone adds acid part-way through, and stays for the end of the river sample.
task(add_acid,    [duration(10), uses(analysts, 1)]).
task(vent_vessel, [duration(5), uses(analysts, 1)]).
allen(add_acid, during, digest_sludge).
allen(vent_vessel, finishes, digest_river).

% The spectrometer is calibrated directly before the sludge is read.
task(calibrate,   [duration(15), uses(spectrometer), uses(analysts, 1)]).
task(read_sludge, [duration(25), uses(spectrometer), uses(analysts, 1)]).
allen(calibrate, meets, read_sludge).
allen(digest_sludge, before, read_sludge).

% The other digests cool for ten minutes, and keep for 45.
task(read_river).
mode(read_river, automatic, [duration(15), uses(spectrometer)]).
mode(read_river, by_hand,   [duration(40), uses(photometer), uses(analysts, 1)]).
task(read_well).
mode(read_well, automatic, [duration(20), uses(spectrometer)]).
mode(read_well, by_hand,   [duration(45), uses(photometer), uses(analysts, 1)]).
distance(end(digest_river), start(read_river), 10..45).
distance(end(digest_well), start(read_well), 10..45).

% The report is begun during the last reading.
task(write_report, [duration(20), uses(analysts, 1)]).
allen(read_sludge, overlaps, write_report).
precedes(read_river, write_report).
precedes(read_well, write_report).
