% Two weeks in a resin plant that recycles its solvent. Times are hours; quantities are kilograms; costs are euros.
%
%   monomer + solvent -> reactors -> slurry -> filter -+-> wet cake -> dryer -> resin -> blender -> coating
%               ^                                      |
%               +------------ still <-- spent solvent -+
%                               +--> residue
%
% Only a little spent solvent may be left at the end, so the still runs although nobody orders what it makes.

horizon(336).
time_unit(hour).
start_date('2026-05-04 00:00').

calendar(weekdays, [every(168, [0..120])]).

% The boiler runs at half power during its inspection on the first Thursday.
pool(steam, 10, [capacity(80..92, 5)]).

purchase(refinery, monomer,  [unit_cost(1.4)]).
purchase(refinery, solvent,  [unit_cost(1.1), available(24)]).
purchase(tank,     solvent,  [max(6000)]).              % in stock
purchase(trader,   catalyst, [unit_cost(35)]).
purchase(trader,   pigment,  [unit_cost(4.5)]).

% ---- Reactors -------------------------------------------------------------------------------------------------------

% The large reactor is in the middle of a campaign: one batch done, two since it was last boiled out.
resource(reactor1, [initial(react, 1)]).
state(reactor1, react,    [duration(10), size(2000..4000, 500), run(2..sup), uses(steam, 4), cost(420)]).
state(reactor1, boil_out, [duration(6), run(1), uses(steam, 2), cost(300)]).
counter(reactor1, [react], 4, boil_out, [done(2)]).
transition(reactor1, react, react, [time(1)]).
transition(reactor1, react, boil_out, [max_gap(48)]).   % later, the deposits have hardened
transition(reactor1, boil_out, react, [time(2)]).
input(reactor1,  react, monomer,  0.6).
input(reactor1,  react, solvent,  0.4).
input(reactor1,  react, catalyst, fixed(4)).
output(reactor1, react, slurry,   1).

resource(reactor2).
state(reactor2, react,    [duration(8), size(1000..2000, 500), uses(steam, 3), cost(290)]).
state(reactor2, boil_out, [duration(4), run(1), uses(steam, 2), cost(180)]).
counter(reactor2, [react], 5, boil_out).
input(reactor2,  react, monomer,  0.6).
input(reactor2,  react, solvent,  0.4).
input(reactor2,  react, catalyst, fixed(2)).
output(reactor2, react, slurry,   1).

% Slurry settles, so it is filtered within a day. From the small reactor it goes by container.
dependency(slurry, reactor1, filter, [delay(1), max_delay(24)]).
dependency(slurry, reactor2, filter, [delay(2), max_delay(24), unit_cost(0.02)]).

% ---- Filter, still and dryer ----------------------------------------------------------------------------------------

resource(filter).
state(filter, press, [duration(4), size(500..4000, 500), cost(90)]).
input(filter,  press, slurry,        1).
output(filter, press, wet_cake,      0.64).
output(filter, press, spent_solvent, 0.36).

% Steam is cheap at night, so the still only runs from 20:00 to 08:00.
resource(still).
state(still, distil, [duration(6), size(500..3000), calendar([every(24, [0..8, 20..24])]), uses(steam, 3), cost(150)]).
input(still,  distil, spent_solvent, 1).
output(still, distil, solvent,       0.85).
output(still, distil, residue,       0.15).

resource(dryer).
state(dryer, dry, [duration(7..9), size(400..2600), uses(steam, 2), time_cost(14)]).
input(dryer,  dry, wet_cake, 1).
output(dryer, dry, resin,    0.9).
dependency(wet_cake, filter, dryer, [max_delay(72), storing_cost(0.001)]).

% ---- Blender --------------------------------------------------------------------------------------------------------

resource(blender, [calendar(weekdays)]).
state(blender, clear, [duration(3), size(500..2000), cost(70)]).
state(blender, white, [duration(4), size(500..2000), cost(85)]).
transition(blender, clear, white, [time(1)]).
transition(blender, white, clear, [time(5), cost(160)]).
input(blender,  clear, resin,         0.7).
input(blender,  clear, solvent,       0.3).
output(blender, clear, clear_coating, 1).
input(blender,  white, resin,         0.6).
input(blender,  white, solvent,       0.25).
input(blender,  white, pigment,       0.15).
output(blender, white, white_coating, 1).

% ---- Leftovers ------------------------------------------------------------------------------------------------------

surplus(spent_solvent, [max(4000), unit_cost(0.3)]).    % the size of the holding tank
surplus(residue,       [unit_cost(0.9)]).               % incinerated
surplus(solvent).
surplus(resin,         [unit_cost(0.05)]).
surplus(wet_cake,      [unit_cost(0.5)]).
surplus(slurry,        [unit_cost(1.5)]).

% ---- Orders ---------------------------------------------------------------------------------------------------------

order(plastics_1, [due(84), late_cost(40)]).
demand(plastics_1, resin, 5000).

order(furniture, [due(110), deadline(240), late_cost(25)]).
demand(furniture, clear_coating, 3500).

order(shipyard, [due(204), late_cost(60)]).
demand(shipyard, white_coating, 5500).
demand(shipyard, clear_coating, 1500).

order(plastics_2, [due(252), late_cost(40)]).
demand(plastics_2, resin, 7000).

order(paint_shops, [due(278), late_cost(15)]).
demand(paint_shops, white_coating, 3000).
