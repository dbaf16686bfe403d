% A small dairy's week. Times are minutes from Monday 00:00; quantities are litres or kilograms; costs are euros.
%
%   raw milk -> pasteuriser -+-> whole and skimmed milk -+-> bottler ------------> bottled milk
%                            |                           +-> vats -> cup filler -> yoghurt
%                            +-> cream ---------------------> churn -------------> butter, buttermilk
%
% No batch is listed here. Slotwise decides how many there are, how large, where and when, cleaning included.

horizon(10080).
time_unit(minute).
start_date('2026-01-05 00:00').

% Processing runs around the clock. The packing hall works 06:00-22:00, the butter room 07:00-15:00.
calendar(two_shifts, [every(1440, [360..1320])]).
calendar(day_shift,  [every(1440, [420..900])]).

pool(packers, 5).
pool(cip, 2).                           % circuits for cleaning in place

% ---- Supplies -------------------------------------------------------------------------------------------------------

purchase(silo,        raw_milk, [max(20_000)]).                                   % in stock, and paid for
purchase(cooperative, raw_milk, [unit_cost(0.42), max(90_000), available(420)]).  % this week's contract
purchase(spot_market, raw_milk, [unit_cost(0.55), available(1860)]).
purchase(wholesaler,  culture,  [unit_cost(18)]).
purchase(wholesaler,  strawberries, [unit_cost(2.1)]).

% ---- Pasteuriser and separator --------------------------------------------------------------------------------------

resource(pasteuriser, [initial(clean)]).
state(pasteuriser, whole, [duration(60), size(1000..5000, 100), cost(45)]).
state(pasteuriser, skim,  [duration(75), size(1000..5000, 100), cost(55)]).
state(pasteuriser, clean, [duration(90), run(1), uses(cip, 1), cost(80)]).
counter(pasteuriser, _, 6, clean).      % the plates foul: clean after six batches at most

input(pasteuriser,  whole, raw_milk,     1).
output(pasteuriser, whole, whole_milk,   0.99).
input(pasteuriser,  skim,  raw_milk,     1).
output(pasteuriser, skim,  skimmed_milk, 0.89).
output(pasteuriser, skim,  cream,        0.1).

% Pasteurised milk keeps for a day in the buffer tanks. Cream ripens for eight hours before churning.
dependency(whole_milk,   pasteuriser, _,     [delay(15), max_delay(1440), storing_cost(0.00001)]).
dependency(skimmed_milk, pasteuriser, _,     [delay(15), max_delay(1440), storing_cost(0.00001)]).
dependency(cream,        pasteuriser, churn, [delay(480), max_delay(4320)]).

% ---- Fermentation ---------------------------------------------------------------------------------------------------

resource(vat1, [initial(clean)]).
state(vat1, full_fat, [duration(330), size(800..3000, 100), cost(70)]).
state(vat1, low_fat,  [duration(360), size(800..3000, 100), cost(70)]).
state(vat1, clean,    [duration(60), run(1), uses(cip, 1), cost(40)]).
counter(vat1, _, 2, clean).
input(vat1,  full_fat, whole_milk,      1).
input(vat1,  full_fat, culture,         fixed(1)).
output(vat1, full_fat, yoghurt,         0.97).
input(vat1,  low_fat,  skimmed_milk,    1).
input(vat1,  low_fat,  culture,         fixed(1)).
output(vat1, low_fat,  low_fat_yoghurt, 0.97).

resource(vat2, [initial(clean)]).
state(vat2, full_fat, [duration(330), size(500..1500, 100), cost(45)]).
state(vat2, clean,    [duration(45), run(1), uses(cip, 1), cost(30)]).
counter(vat2, _, 2, clean).
input(vat2,  full_fat, whole_milk, 1).
input(vat2,  full_fat, culture,    fixed(1)).
output(vat2, full_fat, yoghurt,    0.97).

% Yoghurt cools for two hours, and is in cups within a day and a half.
dependency(yoghurt,         _, cup_filler, [delay(120), max_delay(2160)]).
dependency(low_fat_yoghurt, _, cup_filler, [delay(120), max_delay(2160)]).

% ---- Packing --------------------------------------------------------------------------------------------------------

resource(bottler, [calendar(two_shifts), initial(clean)]).
state(bottler, whole, [duration(50), size(400..2500), uses(packers, 2), cost(25), size_cost(0.06)]).
state(bottler, semi,  [duration(50), size(400..2500), uses(packers, 2), cost(25), size_cost(0.06)]).
state(bottler, clean, [duration(60), run(1), uses(cip, 1), cost(50)]).
counter(bottler, _, 8, clean).
transition(bottler, _, _, [time(15), cost(20)]).        % new caps and labels
transition(bottler, _, clean).
transition(bottler, clean, _).
input(bottler,  whole, whole_milk,    1).
output(bottler, whole, bottled_whole, 1).
input(bottler,  semi,  whole_milk,    0.45).
input(bottler,  semi,  skimmed_milk,  0.55).
output(bottler, semi,  bottled_semi,  1).

% From light to strong the filler only changes lids. The way back leads through cleaning.
resource(cup_filler, [calendar(two_shifts), initial(clean)]).
state(cup_filler, light,      [duration(45), size(200..1000), uses(packers, 3), cost(20), size_cost(0.11)]).
state(cup_filler, plain,      [duration(45), size(200..1000), uses(packers, 3), cost(20), size_cost(0.11)]).
state(cup_filler, strawberry, [duration(55), size(200..1000), uses(packers, 3), cost(24), size_cost(0.11)]).
state(cup_filler, clean,      [duration(60), run(1), uses(cip, 1), cost(50)]).
transition(cup_filler, light, plain,      [time(10), cost(8)]).
transition(cup_filler, light, strawberry, [time(20), cost(15)]).
transition(cup_filler, plain, strawberry, [time(20), cost(15)]).
transition(cup_filler, _, clean).
transition(cup_filler, clean, _).
input(cup_filler,  light,      low_fat_yoghurt, 1).
output(cup_filler, light,      light_cups,      1).
input(cup_filler,  plain,      yoghurt,         1).
output(cup_filler, plain,      plain_cups,      1).
input(cup_filler,  strawberry, yoghurt,         0.88).
input(cup_filler,  strawberry, strawberries,    0.12).
output(cup_filler, strawberry, strawberry_cups, 1).

resource(churn, [calendar(day_shift)]).
state(churn, butter, [duration(120), size(200..800, 10), uses(packers, 1), cost(40)]).
input(churn,  butter, cream,      1).
output(churn, butter, butter,     0.47).
output(churn, butter, buttermilk, 0.5).

% Shops want bottles that are at most two days old, and cups at most four. The cold store costs a little.
dependency(bottled_whole,   _, orders, [delay(30), max_delay(2880), storing_cost(0.00002)]).
dependency(bottled_semi,    _, orders, [delay(30), max_delay(2880), storing_cost(0.00002)]).
dependency(light_cups,      _, orders, [delay(60), max_delay(5760), storing_cost(0.00002)]).
dependency(plain_cups,      _, orders, [delay(60), max_delay(5760), storing_cost(0.00002)]).
dependency(strawberry_cups, _, orders, [delay(60), max_delay(5760), storing_cost(0.00002)]).

% What is left over is sold off at a loss. A farmer collects the buttermilk.
surplus(_, [unit_cost(0.15)]).
surplus(buttermilk).

% ---- Orders ---------------------------------------------------------------------------------------------------------

order(supermarket_tue, [due(1920), deadline(3360), late_cost(3)]).                  % Tuesday 08:00
demand(supermarket_tue, bottled_whole, 4800).
demand(supermarket_tue, bottled_semi, 6500).
demand(supermarket_tue, plain_cups, 900).

order(schools, [due(3300), late_cost(2)]).                                          % Wednesday 07:00
demand(schools, bottled_semi, 2400).
demand(schools, strawberry_cups, 1500).

order(supermarket_wed, [due(3360), deadline(4800), late_cost(3)]).                  % Wednesday 08:00
demand(supermarket_wed, bottled_whole, 4200).
demand(supermarket_wed, bottled_semi, 5000).
demand(supermarket_wed, light_cups, 1200).

order(supermarket_thu, [due(4800), deadline(6240), late_cost(3)]).                  % Thursday 08:00
demand(supermarket_thu, bottled_whole, 4500).
demand(supermarket_thu, bottled_semi, 6000).
demand(supermarket_thu, plain_cups, 1600).
demand(supermarket_thu, strawberry_cups, 1800).

order(bakery, [due(5160), late_cost(1)]).                                           % Thursday 14:00
demand(bakery, bottled_whole, 1200).
demand(bakery, butter, 350).

order(supermarket_fri, [due(6240), deadline(7680), late_cost(3)]).                  % Friday 08:00
demand(supermarket_fri, bottled_whole, 6000).
demand(supermarket_fri, bottled_semi, 7200).
demand(supermarket_fri, light_cups, 1500).
demand(supermarket_fri, strawberry_cups, 2000).

order(hospital, [due(6420), late_cost(2)]).                                         % Friday 11:00
demand(hospital, bottled_semi, 1500).
demand(hospital, plain_cups, 700).

order(supermarket_sat, [due(7680), deadline(9120), late_cost(3)]).                  % Saturday 08:00
demand(supermarket_sat, bottled_whole, 7000).
demand(supermarket_sat, bottled_semi, 7400).
demand(supermarket_sat, plain_cups, 1800).
demand(supermarket_sat, butter, 500).

order(hotels, [due(9180), late_cost(1)]).                                           % Sunday 09:00
demand(hotels, bottled_whole, 1800).
demand(hotels, strawberry_cups, 900).
demand(hotels, butter, 200).
