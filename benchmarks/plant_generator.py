"""Seeded synthetic paint plants, up to the size of Visopt's pilot. Each is feasible by construction.

python benchmarks/plant_generator.py pilot 1 3 OUT --horizon-multiplier 10

A planner's rule of thumb (every lot on its own, on the machines that are free first) is played out, and the due dates,
shelf lives and crew are then cut to fit it. Its cost is the `upper` in OUT/best.csv.
"""

import argparse
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, permutations
from math import ceil
from pathlib import Path
from random import Random

import slotwise
from slotwise.check import audit
from slotwise.schedule import Batch, Delivery, Flow, Schedule

DAY = 1440
STAGES = ("mill", "blend", "tint", "fill")
OPEN_MINUTES = (1440, 1380, 1380, 1320)  # from midnight, at each stage
WASH_MINUTES = 25
HANDLING_MINUTES = 10
LONGEST_LOT = 8  # batches; every run and counter allows this many


@dataclass(frozen=True)
class Size:
    days: int
    machines: tuple[int, ...]  # at each stage
    products: tuple[int, ...]  # of each stage
    routes: int  # machines that can make a product
    lots: int
    orders: int


SIZES = {
    "workshop": Size(days=1, machines=(1, 1, 1, 1), products=(2, 2, 3, 4), routes=1, lots=6, orders=4),
    "works": Size(days=3, machines=(3, 3, 3, 3), products=(4, 8, 12, 20), routes=2, lots=42, orders=14),
    "pilot": Size(days=7, machines=(8, 8, 9, 9), products=(14, 40, 70, 115), routes=4, lots=385, orders=45),
}


@dataclass(frozen=True)
class Product:
    name: str
    stage: int
    made_from: "Product | str"
    ratio: Fraction

    @property
    def ingredient(self) -> str:
        return self.made_from if isinstance(self.made_from, str) else self.made_from.name


@dataclass(frozen=True)
class Recipe:
    minutes: int
    most: int
    longest_run: int
    cost: int


@dataclass(frozen=True)
class Progress:
    """Where a machine stands in the rule of thumb's schedule."""

    free: int = 0
    state: str = "wash"
    run: int = 1
    since_wash: int = 0
    batches: int = 0


@dataclass
class Machine:
    name: str
    stage: int
    wash_after: int
    recipes: dict[str, Recipe] = field(default_factory=dict)
    changeovers: dict[tuple[str, str], int] = field(default_factory=dict)


@dataclass
class Plan:
    progress: dict[str, Progress]
    batches: list[Batch] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)

    def add_batch(self, machine: Machine, state: str, size: int, ready: int) -> Batch:
        before = self.progress[machine.name]
        minutes = WASH_MINUTES if state == "wash" else machine.recipes[state].minutes
        start = max(ready, before.free + machine.changeovers.get((before.state, state), 0))
        if OPEN_MINUTES[machine.stage] < DAY and start % DAY + minutes > OPEN_MINUTES[machine.stage]:
            start += DAY - start % DAY
        run = before.run + 1 if state == before.state else 1
        since_wash = 0 if state == "wash" else before.since_wash + 1
        self.progress[machine.name] = Progress(start + minutes, state, run, since_wash, before.batches + 1)
        batch = Batch(f"{machine.name}#{before.batches + 1}", machine.name, state, start, start + minutes, size)
        self.batches.append(batch)
        return batch


class Plant:
    def __init__(self, size: Size, seed: int, multiplier: int) -> None:
        self.random = Random(seed)
        self.horizon = size.days * DAY * multiplier
        self.machines = [
            Machine(f"{STAGES[stage]}er{number + 1}", stage, self.random.randint(14, 24))
            for stage, count in enumerate(size.machines)
            for number in range(count)
        ]
        self.products: list[Product] = []
        for stage, count in enumerate(size.products):
            self.add_products(stage, count, size.routes)
        self.plan = Plan({machine.name: Progress() for machine in self.machines})
        self.orders: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        self.dues: dict[str, int] = defaultdict(int)
        lots = size.lots * multiplier
        for lot in range(lots):
            self.add_lot(f"order{lot * size.orders // size.lots + 1}", lot * (self.horizon - 800) // lots)

    def add_products(self, stage: int, count: int, routes: int) -> None:
        ingredients: list[Product | str] = [product for product in self.products if product.stage == stage - 1]
        ingredients = ingredients or [f"pigment{number + 1}" for number in range(count)]
        machines = [machine for machine in self.machines if machine.stage == stage]
        between = self.random.randint
        for number in range(count):
            name = f"{('paste', 'base', 'colour', 'tin')[stage]}{number + 1}"
            ratio = Fraction(between(100, 106), 100)
            self.products.append(Product(name, stage, ingredients[number % len(ingredients)], ratio))
            for machine in self.random.sample(machines, routes):
                recipe = Recipe(between(14, 34), 10 * between(6, 10), between(LONGEST_LOT, 16), between(8, 20))
                machine.recipes[name] = recipe
        for machine in machines:
            machine.changeovers = {pair: between(5, 30) for pair in permutations(machine.recipes, 2)}

    def add_lot(self, order: str, release: int) -> None:
        """Adds a lot to an order, unless it would end too late."""
        product = self.random.choice([product for product in self.products if product.stage == len(STAGES) - 1])
        quantity = 10 * self.random.randint(15, 34)
        trial = Plan(dict(self.plan.progress))
        made = self.make(trial, product, quantity, release)
        if made[-1].end <= self.horizon:
            self.plan.progress = trial.progress
            self.plan.batches += trial.batches
            self.plan.flows += trial.flows + [Flow(product.name, batch.id, order, batch.size) for batch in made]
            self.orders[order][product.name] += quantity
            self.dues[order] = max(self.dues[order], made[-1].end)

    def make(self, plan: Plan, product: Product, quantity: int, release: int) -> list[Batch]:
        able = [machine for machine in self.machines if product.name in machine.recipes]
        machine = min(able, key=lambda machine: plan.progress[machine.name].free)
        recipe, before = machine.recipes[product.name], plan.progress[machine.name]
        count = ceil(quantity / recipe.most)
        sizes = [(quantity + index) // count for index in range(count)]
        needs = [ceil(size * product.ratio) for size in sizes]
        run = count + (before.run if before.state == product.name else 0)
        if before.since_wash + count > machine.wash_after or run > recipe.longest_run:
            plan.add_batch(machine, "wash", 1, 0)
        if isinstance(product.made_from, str):
            stock = [("market", release, sum(needs))]
        else:
            supply = self.make(plan, product.made_from, sum(needs), release)
            stock = [(batch.id, batch.end + HANDLING_MINUTES, batch.size) for batch in supply]
        made = []
        for size, need in zip(sizes, needs, strict=True):
            taken = take_oldest(stock, need)
            made.append(plan.add_batch(machine, product.name, size, taken[-1][1]))
            plan.flows += [Flow(product.ingredient, source, made[-1].id, amount) for source, _, amount in taken]
        return made

    def schedule(self) -> Schedule:
        deliveries = [Delivery(order, due) for order, due in self.dues.items()]
        return Schedule(batches=self.plan.batches, flows=self.plan.flows, orders=deliveries)

    def text(self) -> str:
        facts = [f"horizon({self.horizon})", "time_unit(minute)", f"pool(crew, {self.crew_needed()})"]
        facts += ["surplus(_, [unit_cost(0.8)])", *self.item_facts()]
        for machine in self.machines:
            facts += self.machine_facts(machine)
        for number, (order, lines) in enumerate(self.orders.items()):
            due = self.dues[order]
            deadline = f", deadline({due + 240})" if number % 3 == 0 else ""
            facts.append(f"order({order}, [due({due}), late_cost({1 + number % 4}){deadline}])")
            facts += [f"demand({order}, {item}, {quantity})" for item, quantity in lines.items()]
        return "".join(f"{fact}.\n" for fact in facts)

    def crew_needed(self) -> int:
        manned = {machine.name for machine in self.machines if machine.stage >= 2}
        batches = [batch for batch in self.plan.batches if batch.resource in manned and batch.state != "wash"]
        changes = sorted([(batch.start, 1) for batch in batches] + [(batch.end, -1) for batch in batches])
        return max(accumulate((change for _, change in changes), initial=1)) - 1

    def item_facts(self) -> list[str]:
        batches = {batch.id: batch for batch in self.plan.batches}
        shelf_life = [240] * len(STAGES)
        stages = {product.name: product.stage for product in self.products}
        for flow in self.plan.flows:
            if flow.source in batches and flow.target in batches:
                wait = batches[flow.target].start - batches[flow.source].end
                shelf_life[stages[flow.item]] = max(shelf_life[stages[flow.item]], 2 * wait)
        facts = []
        for number, product in enumerate(self.products):
            if isinstance(product.made_from, str):
                facts.append(f"purchase(market, {product.made_from}, [unit_cost(0.{1 + number % 3})])")
            waits = f"delay({HANDLING_MINUTES}), max_delay({shelf_life[product.stage]}), "
            options = f"{waits if product.stage < len(STAGES) - 1 else ''}storing_cost(0.0001)"
            facts.append(f"dependency({product.name}, _, _, [{options}])")
        return facts

    def machine_facts(self, machine: Machine) -> list[str]:
        name, crew = machine.name, ", uses(crew, 1)" if machine.stage >= 2 else ""
        facts = [
            f"resource({name}, [initial(wash), calendar([every({DAY}, [0..{OPEN_MINUTES[machine.stage]}])])])",
            f"state({name}, wash, [duration({WASH_MINUTES}), run(1), cost(30)])",
            f"counter({name}, _, {machine.wash_after}, wash)",
            f"transition({name}, wash, _)",
            f"transition({name}, _, wash)",
        ]
        for product in self.products:
            if recipe := machine.recipes.get(product.name):
                options = f"duration({recipe.minutes}), size(20..{recipe.most}), run(1..{recipe.longest_run})"
                facts += [
                    f"state({name}, {product.name}, [{options}, cost({recipe.cost}){crew}])",
                    f"input({name}, {product.name}, {product.ingredient}, {float(product.ratio)})",
                    f"output({name}, {product.name}, {product.name}, 1)",
                ]
        for (before, after), minutes in machine.changeovers.items():
            facts.append(f"transition({name}, {before}, {after}, [time({minutes}), cost({2 * minutes})])")
        return facts


def take_oldest(stock: list[tuple[str, int, int]], need: int) -> list[tuple[str, int, int]]:
    """Removes `need` units from the front of a list of (source, ready, quantity), and returns them."""
    taken = []
    while need:
        source, ready, quantity = stock.pop(0)
        taken.append((source, ready, min(need, quantity)))
        if quantity > need:
            stock.insert(0, (source, ready, quantity - need))
        need -= taken[-1][2]
    return taken


def generate_plant(size: str, seed: int, multiplier: int = 1) -> tuple[str, Schedule]:
    """A model's text, and the rule of thumb's schedule for it."""
    plant = Plant(SIZES[size], seed, multiplier)
    return plant.text(), plant.schedule()


def main() -> None:
    parser = argparse.ArgumentParser(description="Write synthetic plants for a range of seeds, and their best.csv.")
    parser.add_argument("size", choices=SIZES)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("last_seed", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--horizon-multiplier", type=int, default=1, metavar="N", help="N times the days and orders")
    args = parser.parse_args()
    if args.horizon_multiplier < 1:
        parser.error("the horizon multiplier is at least 1")
    args.folder.mkdir(parents=True, exist_ok=True)
    table = args.folder / "best.csv"
    rows = table.read_text().splitlines() if table.exists() else ["name,lower,upper"]
    for seed in range(args.first_seed, args.last_seed + 1):
        text, schedule = generate_plant(args.size, seed, args.horizon_multiplier)
        verdict = audit(slotwise.loads(text).problem, schedule)
        if verdict.violations:
            raise SystemExit(f"seed {seed}: the rule of thumb breaks a rule: {verdict.violations[0]}")
        name = f"{args.size}{seed}{f'x{args.horizon_multiplier}' if args.horizon_multiplier > 1 else ''}.pl"
        (args.folder / name).write_text(text)
        rows = [*(row for row in rows if not row.startswith(f"{name},")), f"{name},,{float(verdict.cost)}"]
        print(f"{name}: {len(schedule.batches)} batches, {len(schedule.flows)} flows, cost {float(verdict.cost):.2f}")
    table.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
