% Five days in a chocolate factory. Times are minutes from Monday 00:00; quantities are kilograms; costs are euros.
%
%   cocoa, sugar, milk powder -> conche -> chocolate -+-> moulder -> wrapper -> bars and boxes
%   hazelnuts, sugar ---------> roaster -> praline ---+
%
% It shows allergen cleaning, minimum runs, work that pauses for breaks, make or buy, and flexible orders.

horizon(7200).
time_unit(minute).
start_date('2026-03-02 00:00').

calendar(shifts, [every(1440, [360..1320])]).           % 06:00-22:00

% The whole crew breaks at 10:00 and at 18:00. On Wednesday morning two of them are on a course.
pool(crew, 6, [idle([every(1440, [600..630, 1080..1110])]), capacity(3240..3600, 4)]).

purchase(importer, cocoa,       [unit_cost(6.5)]).
purchase(importer, hazelnuts,   [unit_cost(8), available(1800)]).     % the lorry comes on Tuesday
purchase(mill,     sugar,       [unit_cost(0.8)]).
purchase(mill,     milk_powder, [unit_cost(3.2)]).
purchase(store,    milk_chocolate, [max(400)]).                       % left from last week

% ---- Conche: runs unattended, day and night -------------------------------------------------------------------------

resource(conche, [initial(dark)]).
state(conche, dark, [duration(480), size(400..1200, 50), time_cost(0.25)]).
state(conche, milk, [duration(360), size(400..1200, 50), time_cost(0.25)]).
transition(conche, dark, milk, [time(20)]).
transition(conche, milk, dark, [time(120), cost(140)]).               % flushed, so that dark stays free of milk
input(conche,  dark, cocoa,          0.7).
input(conche,  dark, sugar,          0.3).
output(conche, dark, dark_chocolate, 1).
input(conche,  milk, cocoa,          0.35).
input(conche,  milk, sugar,          0.42).
input(conche,  milk, milk_powder,    0.23).
output(conche, milk, milk_chocolate, 1).

% Liquid chocolate waits in heated tanks.
dependency(dark_chocolate, _, moulder, [delay(30), storing_cost(0.00005)]).
dependency(milk_chocolate, _, moulder, [delay(30), storing_cost(0.00005)]).

% ---- Praline: roast it here, or buy it in pails of 25 kg ------------------------------------------------------------

resource(roaster, [calendar(shifts)]).
state(roaster, praline, [duration(90), size(60..150, 30), uses(crew, 1), cost(60)]).
input(roaster,  praline, hazelnuts, 2/3).
input(roaster,  praline, sugar,     1/3).
output(roaster, praline, praline,   0.9).

purchase(nut_company, praline, [unit_cost(9.5)]).
dependency(praline, roaster,     moulder, [delay(120), max_delay(2880)]).
dependency(praline, nut_company, moulder, [quantity(25..sup, 25), cost(15)]).

% ---- Moulder: after nuts it must be washed, and it is left clean for the weekend ------------------------------------

resource(moulder, [calendar(shifts), initial(wash), final([wash])]).
state(moulder, dark,     [duration(60), size(100..300), run(2..8), uses(crew, 2), idle_ratio(0.5), cost(30)]).
state(moulder, milk,     [duration(60), size(100..300), run(2..8), uses(crew, 2), idle_ratio(0.5), cost(30)]).
state(moulder, pralines, [duration(80), size(100..250), uses(crew, 3), idle_ratio(0.5), cost(45)]).
state(moulder, wash,     [duration(100), run(1), uses(crew, 1), idle_ratio(sup), cost(110)]).
transition(moulder, dark, milk,     [time(15), cost(10)]).
transition(moulder, dark, pralines, [time(40), cost(25)]).
transition(moulder, milk, pralines, [time(40), cost(25)]).
transition(moulder, _, wash).
transition(moulder, wash, _).
input(moulder,  dark,     dark_chocolate, 1).
output(moulder, dark,     bare_dark,      0.98).
input(moulder,  milk,     milk_chocolate, 1).
output(moulder, milk,     bare_milk,      0.98).
input(moulder,  pralines, milk_chocolate, 0.5).
input(moulder,  pralines, praline,        0.5).
output(moulder, pralines, bare_pralines,  0.96).

% Moulded pieces set in the cooling tunnel, and are wrapped before they bloom.
dependency(bare_dark,     moulder, wrapper, [delay(45), max_delay(1440)]).
dependency(bare_milk,     moulder, wrapper, [delay(45), max_delay(1440)]).
dependency(bare_pralines, moulder, wrapper, [delay(90), max_delay(1440)]).

% ---- Wrapper --------------------------------------------------------------------------------------------------------

resource(wrapper, [calendar(shifts)]).
state(wrapper, dark,  [duration(40), size(50..300), uses(crew, 1), idle_ratio(1), cost(12), size_cost(0.3)]).
state(wrapper, milk,  [duration(40), size(50..300), uses(crew, 1), idle_ratio(1), cost(12), size_cost(0.3)]).
state(wrapper, boxes, [duration(70), size(50..250), uses(crew, 2), idle_ratio(1), cost(20), size_cost(1.2)]).
transition(wrapper, _, _, [time(25), cost(18)]).
input(wrapper,  dark,  bare_dark,     1).
output(wrapper, dark,  dark_bars,     1).
input(wrapper,  milk,  bare_milk,     1).
output(wrapper, milk,  milk_bars,     1).
input(wrapper,  boxes, bare_pralines, 1).
output(wrapper, boxes, praline_boxes, 1).

surplus(_, [unit_cost(0.6)]).                           % melted down again next week

% ---- Orders ---------------------------------------------------------------------------------------------------------

order(grocer, [due(2400), acceptable(2640), late_cost(2)]).           % Tuesday 16:00, with four hours' grace
demand(grocer, dark_bars, 800).
demand(grocer, milk_bars, 1100).

order(airport, [due(5040), deadline(6600), late_cost(4)]).            % Thursday 12:00
demand(airport, praline_boxes, 600).
demand(airport, dark_bars, 350).

% The discounter takes a tenth more or less, and dark bars in place of milk bars at a rebate.
order(discounter, [due(6360), late_cost(1)]).                         % Friday 10:00
demand(discounter, milk_bars, 1500, [range(1350..1650), short_cost(7), over_cost(0.2), alternative(dark_bars, 0.4)]).

% Stock for Easter is worth making only if it costs less than having it made later.
order(easter_stock, [due(6720), forecast(4200)]).                     % Friday 16:00
demand(easter_stock, praline_boxes, 450).
