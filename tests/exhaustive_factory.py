"""The optimum of a tiny factory by trying everything, instant by instant. It shares only the parsed model.

Tasks may use resources and pools at a constant rate; links, setups, states and reservoirs are beyond it.
"""

from collections import Counter, defaultdict, namedtuple
from functools import cache
from itertools import product
from math import ceil, floor, inf

Batch = namedtuple("Batch", "resource state start end size")
# One way to run a resource, do a task or serve an order. `held` lists (resource or pool, instant, amount),
# `gives` and `takes` list (item, owner, time, quantity).
Choice = namedtuple("Choice", "cost end held gives takes", defaults=(0, 0, (), (), ()))


def optimum(problem):
    """The least objective, or None if there is no schedule."""
    return Search(problem).optimum()


def values(allowed, most):
    return [value for value in range(most + 1) if value in allowed]


def limit(value):
    return inf if value is None else value


def join(first, second):
    lists = (a + b for a, b in zip(first[2:], second[2:], strict=True))
    return Choice(first.cost + second.cost, max(first.end, second.end), *lists)


def balance(choice):
    totals = Counter()
    for sign, entries in (1, choice.gives), (-1, choice.takes):
        for item, _, _, quantity in entries:
            totals[item] += sign * quantity
    return tuple(sorted(totals.items()))


class Search:
    def __init__(self, problem):
        self.problem = problem
        self.horizon = problem.horizon
        self.flow_cost = cache(self.flow_cost)

    def optimum(self):
        problem = self.problem
        parts = [
            *map(self.timelines, problem.resources.values()),
            *map(self.task_choices, problem.tasks.values()),
            *map(self.deliveries, problem.orders.values()),
        ]
        best = inf
        for groups in product(*(self.by_balance(part).items() for part in parts)):
            if self.may_balance([totals for totals, _ in groups]):
                best = self.best_of([choices for _, choices in groups], Choice(), best)
        return None if best == inf else best

    def value(self, choice):
        return choice.cost if self.problem.objective == "cost" else choice.end

    def by_balance(self, choices):
        groups = defaultdict(list)
        for choice in sorted(choices, key=self.value):
            groups[balance(choice)].append(choice)
        return groups

    def may_balance(self, balances):
        totals = Counter()
        for entries in balances:
            totals.update(dict(entries))
        for item, total in totals.items():
            surplus = self.problem.surplus(item)
            for_sale = sum(limit(offer.max) for (_, sold), offer in self.problem.purchases.items() if sold == item)
            if not -for_sale <= total <= (limit(surplus.max) if surplus else 0):
                return False
        return True

    def best_of(self, parts, so_far, best):
        if not parts:
            flows = self.all_flows_cost(so_far)
            return best if flows == inf else min(best, self.value(join(so_far, Choice(flows))))
        for choice in parts[0]:
            joined = join(so_far, choice)
            if self.value(joined) >= best:
                break
            if not choice.held or self.within_capacity(joined.held):
                best = self.best_of(parts[1:], joined, best)
        return best

    def within_capacity(self, held):
        use = Counter()
        for name, instant, amount in held:
            use[name, instant] += amount
        return all(amount <= self.capacity(*key) for key, amount in use.items())

    def capacity(self, name, instant):
        pool = self.problem.pools.get(name)
        if pool is None:
            return 1
        return next((amount for start, end, amount in pool.exceptions if start <= instant < end), pool.capacity)

    def instants(self, periods):
        everything = range(self.horizon)
        return {t for t in everything if periods is None or any(start <= t < end for start, end in periods)}

    def placements(self, open_instants, pools, duration, idle_ratio):
        """(start, end, working instants)."""
        open_instants = open_instants.difference(*(self.instants(self.problem.pools[pool].idle) for pool in pools))
        for start, last in product(sorted(open_instants), repeat=2):
            working = [t for t in range(start, last + 1) if t in open_instants]
            idle = last + 1 - start - len(working)
            if working and len(working) in duration and idle <= limit(idle_ratio) * len(working):
                yield start, last + 1, working

    def batches(self, resource):
        for name, state in resource.states.items():
            open_instants = self.instants(resource.calendar) & self.instants(state.calendar)
            places = self.placements(open_instants, state.uses, state.duration, state.idle_ratio)
            for (start, end, working), size in product(places, values(state.size, state.size.high)):
                held = [(resource.name, t, 1) for t in range(start, end)]
                held += [(pool, t, amount) for pool, amount in state.uses.items() for t in working]
                gives = [(i, resource.name, end, floor(a.ratio * size) + a.fixed) for i, a in state.outputs.items()]
                takes = [(i, resource.name, start, ceil(a.ratio * size) + a.fixed) for i, a in state.inputs.items()]
                cost = state.cost + state.time_cost * len(working) + state.size_cost * size
                yield Batch(resource.name, name, start, end, size), Choice(cost, end, (*held,), (*gives,), (*takes,))

    def timelines(self, resource):
        batches = list(self.batches(resource))

        def extend(so_far, state, run, counts):
            for batch, choice in batches:
                gap = batch.start - so_far.end
                if gap < 0:
                    continue
                if state is not None:
                    rule = resource.transition(state, batch.state)
                    if rule is None or not rule.time <= gap <= limit(rule.max_gap):
                        continue
                    if batch.state != state and run < resource.states[state].run.low:
                        continue
                    choice = join(choice, Choice(rule.cost))
                allowed = resource.states[batch.state].run
                length = run + 1 if batch.state == state else 1
                after = [
                    0 if batch.state == counter.reset else count + (batch.state in counter.counted)
                    for counter, count in zip(resource.counters, counts, strict=True)
                ]
                if length > limit(allowed.high) or any(
                    n > c.limit for c, n in zip(resource.counters, after, strict=True)
                ):
                    continue
                longer = join(so_far, choice)
                if length >= allowed.low and (resource.final is None or batch.state in resource.final):
                    yield longer
                yield from extend(longer, batch.state, length, after)

        yield Choice()
        yield from extend(Choice(), *(resource.initial or (None, 0)), [counter.done for counter in resource.counters])

    def task_choices(self, task):
        if task.optional is not None:
            yield Choice(task.optional)
        for mode in task.modes:
            places = list(self.placements(self.instants(None), dict(mode.pools), mode.duration, None))
            places += [(t, t, []) for t in range(self.horizon + 1) if 0 in mode.duration]
            calendars = [self.instants(self.problem.resources[name].calendar) for name in mode.resources]
            for start, end, working in places:
                inside = all(calendar.issuperset(range(start, end)) for calendar in calendars)
                if inside and task.release <= start and end <= limit(task.deadline):
                    held = [(name, t, 1) for name in mode.resources for t in range(start, end)]
                    held += [(pool, t, amount) for pool, amount in mode.pools for t in working]
                    yield Choice(mode.cost + task.late_cost * max(0, end - task.due), end, (*held,))

    def deliveries(self, order):
        if order.forecast is not None:
            yield Choice(order.forecast)
        for time in range(order.due, min(self.horizon, limit(order.deadline)) + 1):
            for lines in product(*map(self.line_choices, order.demands)):
                cost = order.late_cost * max(0, time - order.acceptable) + sum(cost for cost, _ in lines)
                takes = [(item, order.name, time, quantity) for _, line in lines for item, quantity in line]
                yield Choice(cost, takes=(*takes,))

    def line_choices(self, demand):
        prices = {demand.item: 0, **demand.alternatives}
        for quantities in product(range(demand.range.high + 1), repeat=len(prices)):
            total = sum(quantities)
            if total in demand.range:
                line = list(zip(prices, quantities, strict=True))
                cost = demand.short_cost * max(0, demand.quantity - total)
                cost += demand.over_cost * max(0, total - demand.quantity)
                yield cost + sum(prices[item] * quantity for item, quantity in line), line

    def all_flows_cost(self, choice):
        total = 0
        for item in {entry[0] for entry in choice.gives + choice.takes}:
            sources = [entry[1:] for entry in choice.gives if entry[0] == item]
            sources += [
                (name, None, limit(o.max)) for (name, sold), o in self.problem.purchases.items() if sold == item
            ]
            total += self.flow_cost(item, (*sources,), (*(entry[1:] for entry in choice.takes if entry[0] == item),))
            if total == inf:
                break
        return total

    def flow_cost(self, item, sources, targets):
        """The cheapest way to fill the targets, and leave the rest over. A source without a time is a supplier."""
        if not targets:
            left = sum(quantity for _, time, quantity in sources if time is not None)
            rule = self.problem.surplus(item)
            return 0 if not left else rule.unit_cost * left if rule and left <= limit(rule.max) else inf
        best = inf
        needed = targets[0][2]
        for split in product(*(range(min(needed, quantity) + 1) for _, _, quantity in sources)):
            if sum(split) == needed:
                shares = list(zip(sources, split, strict=True))
                cost = sum(self.one_flow_cost(item, source, targets[0], q) for source, q in shares if q)
                if cost < best:
                    rest = tuple((name, time, quantity - q) for (name, time, quantity), q in shares)
                    best = min(best, cost + self.flow_cost(item, rest, targets[1:]))
        return best

    def one_flow_cost(self, item, source, target, quantity):
        rule = self.problem.dependency(item, source[0], target[0])
        if rule is None or quantity not in rule.quantity:
            return inf
        cost = rule.cost + rule.unit_cost * quantity
        if source[1] is None:
            offer = self.problem.purchases[source[0], item]
            return cost + offer.unit_cost * quantity if target[1] >= offer.available + rule.delay else inf
        wait = target[1] - source[1]
        return (
            cost + rule.storing_cost * quantity * (wait - rule.delay)
            if rule.delay <= wait <= limit(rule.max_delay)
            else inf
        )
