"""A brute-force solution: one dense chain over every unit, written from docs/reference/system.md.

It shares no code with gemjr. Nothing is split, counted or dropped, and the exponential is SciPy's.
"""

import copy
import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm


class Group(NamedTuple):
    need: int
    members: tuple
    idle_rate: float | None
    start: float | None
    ends: bool = False
    loads: tuple = ()
    links: tuple = ()
    adds: bool = False


def units_of(node):
    return sorted({u for m in node.members for u in units_of(m)}) if isinstance(node, Group) else [node]


def groups_in(node):
    """Inner groups first."""
    if not isinstance(node, Group):
        return []
    return list(dict.fromkeys([group for member in node.members for group in groups_in(member)] + [node]))


def least_cut(links, weights):
    """Of a network from "a" to "z", by trying every side for each other point."""
    points = sorted({point for link in links for point in link} - {"a", "z"})
    sides = (
        {"a", *itertools.compress(points, picks)} for picks in itertools.product([0, 1], repeat=len(points))
    )
    return min(
        sum(
            weight
            for (one, other), weight in zip(links, weights, strict=True)
            if (one in side) != (other in side)
        )
        for side in sides
    )


class State:
    def __init__(self):
        self.hidden, self.backorders, self.delayed, self.waiting, self.served = {}, [], set(), [], set()
        self.running, self.stalled, self.shelf, self.orders = set(), set(), {}, {}
        self.counted = Counter()

    @property
    def down(self):
        return {*self.hidden, *self.backorders, *self.delayed, *self.waiting, *self.served}

    @property
    def key(self):
        sets = self.hidden.items(), self.delayed, self.served, self.running, self.stalled
        pools = self.shelf.items(), self.orders.items()
        return *map(frozenset, (*sets, *pools)), tuple(self.waiting), tuple(self.backorders)

    def copy(self):
        other = State()
        vars(other).update({name: copy.copy(value) for name, value in vars(self).items()})
        return other


class TooManyStatesError(Exception):
    pass


class Oracle:
    def __init__(self, data, most_states=400):
        self.data, self.most_states = data, most_states
        self.owners = [name for name, part in data["components"].items() for _ in range(part.get("count", 1))]
        self.parts = [data["components"][name] for name in self.owners]
        self.phases = data["phases"] * data.get("cycles", 1)
        self.pools = data.get("spares", {})
        causes = [
            part["common_cause"] | {"members": [name]}
            for name, part in data["components"].items()
            if "common_cause" in part
        ]
        causes += data.get("common_causes", {}).values()
        self.causes = [
            (sorted(u for name in cause["members"] for u in self.units(name)), cause["beta"])
            for cause in causes
        ]
        self.items = ["uptime", "delivered", "repairs", "outages"]
        self.items += [(pool, count) for pool in self.pools for count in ("demands", "stockouts", "used")]

    def units(self, name):
        owner, _, number = name.partition(".")
        units = [unit for unit, own in enumerate(self.owners) if own == owner]
        return [units[int(number) - 1]] if number else units

    def nodes(self, member):
        return self.units(member) if isinstance(member, str) else [self.group(member)]

    def group(self, diagram):
        if "network" in diagram:
            links = diagram["network"]["links"]
            members = tuple(self.nodes(link[2])[0] for link in links)
            return Group(0, members, None, None, links=tuple(tuple(link[:2]) for link in links))
        listed = diagram.get("series") or diagram.get("parallel") or diagram["of"]
        members = tuple(node for member in listed for node in self.nodes(member))
        standby = diagram.get("standby", {})
        need = len(members) if "series" in diagram else diagram.get("need", 1)
        ends, loads = standby.get("failed_start") == "group", tuple(diagram.get("load_sharing", ()))
        adds = "series" not in diagram and len(members) > 1
        return Group(need, members, standby.get("idle_rate"), standby.get("start"), ends, loads, adds=adds)

    def employer(self, state, member):
        return next((group for group in self.groups if (group, member) in state.running), None)

    def is_up(self, node, state, down=None):
        down = state.down if down is None else down
        if not isinstance(node, Group):
            return node not in down
        ups = [self.is_up(member, state, down) for member in node.members]
        if node.links:
            return least_cut(node.links, ups) > 0
        if node in self.groups:
            ups = [
                up and self.employer(state, m) in (None, node)
                for up, m in zip(ups, node.members, strict=True)
            ]
        return sum(ups) >= node.need and node not in state.stalled

    def capacity(self, node, state):
        if not self.is_up(node, state):
            return 0
        if not isinstance(node, Group):
            return self.parts[node].get("capacity", math.inf)
        members = [m for m in node.members if node not in self.groups or (node, m) in state.running]
        flows = [self.capacity(member, state) for member in members]
        return least_cut(node.links, flows) if node.links else sum(flows) if node.adds else min(flows)

    def crew(self, unit):
        return self.data["crews"][self.parts[unit]["crew"]] if "crew" in self.parts[unit] else None

    def has_room(self, state, unit):
        return sum(self.crew(other) is self.crew(unit) for other in state.served) < self.crew(unit)["size"]

    def dispatch(self, state):
        for unit in [u for u in state.served if self.crew(u) and self.crew(u)["order"] == "priority"]:
            if self.crew(unit).get("preempt", True):
                state.served.remove(unit)
                state.waiting.append(unit)
        # Only a fifo crew's queue has an order of its own.
        state.waiting.sort(key=lambda u: (self.parts[u].get("crew", ""), -1 if self.is_fifo(u) else u))
        for unit in list(state.waiting):
            crew = self.crew(unit)
            if "mttr" in self.parts[unit] and (
                not crew or (crew["order"] != "claim" and self.has_room(state, unit))
            ):
                state.waiting.remove(unit)
                state.served.add(unit)

    def is_fifo(self, unit):
        return bool(self.crew(unit)) and self.crew(unit)["order"] == "fifo"

    def fates(self, unit):
        """Where a uniform draw stops meaning: found at once, by a partial test, by a proof test, never."""
        test = self.parts[unit].get("inspection")
        found = self.parts[unit].get("detected", 0 if test else 1)
        coverages = (test.get("partial", {}).get("coverage", 0), test.get("coverage", 1)) if test else (0, 0)
        return [found, *(found + (1 - found) * coverage for coverage in coverages), 1]

    def fail(self, state, units, chance=1.0):
        """The ways in which some units fail together."""
        outcomes = []
        for low, high in itertools.pairwise(
            sorted({0, *(cut for unit in units for cut in self.fates(unit))})
        ):
            outcomes.append((after := state.copy(), chance * (high - low)))
            for unit in units:
                if fate := sum(cut <= low for cut in self.fates(unit)):
                    after.hidden[unit] = fate
                else:
                    self.find(after, unit)
        return outcomes

    def find(self, state, unit):
        state.counted["repairs"] += self.parts[unit].get("repair_cost", 0)
        if not (pool := self.parts[unit].get("spare")):
            return self.supply(state, unit)
        state.counted[pool, "demands"] += 1
        state.counted[pool, "stockouts"] += not state.shelf[pool]
        state.backorders.append(unit)
        owed = sum(self.parts[other]["spare"] == pool for other in state.backorders)
        if "resupply_time" in self.pools[pool]:
            state.orders[pool] += state.shelf[pool] + state.orders[pool] - owed < self.pools[pool]["stock"]
        return self.issue(state, pool)

    def issue(self, state, pool):
        unit = next((other for other in state.backorders if self.parts[other]["spare"] == pool), None)
        if unit is not None and state.shelf[pool]:
            state.shelf[pool] -= 1
            state.counted[pool, "used"] += 1
            state.backorders.remove(unit)
            self.supply(state, unit)

    def supply(self, state, unit):
        if "delay" in self.parts[unit]:
            state.delayed.add(unit)
        else:
            state.waiting.append(unit)
            self.dispatch(state)

    def is_short(self, state, group):
        state.running -= {(group, member) for member in group.members if not self.is_up(member, state)}
        short = sum((group, member) in state.running for member in group.members) < group.need
        return short and group not in state.stalled

    def spare(self, state, group):
        free = (m for m in group.members if not self.employer(state, m) and self.is_up(m, state))
        return next(free, None) if self.is_short(state, group) else None

    def fill(self, state):
        for group in self.groups:
            while (member := self.spare(state, group)) is not None:
                state.running.add((group, member))

    def is_shared(self, member):
        return sum(member in group.members for group in self.groups) > 1

    def welcome(self, state, before, new=()):
        """Members that have come back restart their groups, and relieve shared spares."""
        for group in self.groups:
            for place, member in enumerate(() if group in new else group.members):
                if self.is_up(member, state) and not self.is_up(member, before):
                    state.stalled.discard(group)
                    later = [
                        m for m in group.members[place:] if self.is_shared(m) and (group, m) in state.running
                    ]
                    if not self.is_short(state, group) and later and not self.is_shared(member):
                        state.running.remove((group, later[-1]))
                    if self.is_short(state, group) and not self.employer(state, member):
                        state.running.add((group, member))
            while (member := self.spare(state, group)) is not None:
                state.running.add((group, member))
        self.fill(state)

    def switch(self, state, chance=1.0):
        for group in self.groups:
            if (member := self.spare(state, group)) is not None:
                started, stalled = state.copy(), state.copy()
                started.running.add((group, member))
                stalled.stalled |= {group} if group.ends else set()
                ways = [(stalled, chance * (1 - group.start))]
                for unit in units_of(member):
                    ways = [
                        way
                        for own, odds in ways
                        for way in (
                            self.fail(own, [unit], odds)
                            if self.is_up(member, own) and unit not in own.down
                            else [(own, odds)]
                        )
                    ]
                outcomes = (started, chance * group.start), *ways
                return [end for outcome in outcomes if outcome[1] for end in self.switch(*outcome)]
        return [(state, chance)]

    def mend(self, state, unit):
        before = state.copy()
        state.served.remove(unit)
        self.dispatch(state)
        self.welcome(state, before)

    def settle(self, state):
        """Its key after the instant repairs, whether it was down before them, and what was counted."""
        fell = not self.is_up(self.root, state)
        while self.repairing and (due := [unit for unit in state.served if self.parts[unit]["mttr"] == 0]):
            self.mend(state, min(due))
        counted, state.counted = state.counted, Counter()
        self.states[state.key] = state
        return state.key, fell, np.array([counted[item] for item in self.items], float)

    def rate(self, unit):
        factor = self.phase.get("rate_factor", {}).get(self.owners[unit], 1)
        return self.parts[unit].get("failure_rate", 0) * self.parts[unit].get("utilisation", 1) * factor

    def failures(self, state):
        ages = [part.get("ages_when_down", self.data.get("ages_when_down", True)) for part in self.parts]
        exposed = [
            u
            for u, always in enumerate(ages)
            if u not in state.down and (always or self.is_up(self.root, state))
        ]
        shocks = [(units, beta * min(map(self.rate, units))) for units, beta in self.causes]
        for units, rate in shocks:
            yield [unit for unit in units if unit in exposed], rate
        for unit in exposed:
            rate = self.rate(unit) - sum(rate for units, rate in shocks if unit in units)
            for member in {m for group in self.groups for m in group.members if unit in units_of(m)}:
                if not self.employer(state, member):
                    rate *= max(group.idle_rate for group in self.groups if member in group.members)
            for group in groups_in(self.root):
                if group.loads and unit in units_of(group):
                    lost = sum(not self.is_up(member, state) for member in group.members)
                    rate *= group.loads[min(lost, len(group.loads) - 1)]
            yield [unit], rate

    def moves(self, state):
        for units, rate in self.failures(state):
            for way in self.fail(state, units, rate) if rate and units else ():
                yield from self.switch(*way)
        for pool, orders in state.orders.items():
            if orders:
                (after := state.copy()).orders[pool] -= 1
                after.shelf[pool] += 1
                self.issue(after, pool)
                yield after, orders / self.pools[pool]["resupply_time"]
        for unit in state.down:
            after, part = state.copy(), self.parts[unit]
            if unit in state.delayed:
                after.delayed.remove(unit)
                after.waiting.append(unit)
                self.dispatch(after)
                yield after, 1 / part["delay"]
            elif self.repairing and unit in state.served:
                self.mend(after, unit)
                yield after, 1 / part["mttr"]
            elif self.repairing and self.can_claim(state, unit):
                after.waiting.remove(unit)
                after.served.add(unit)
                yield after, self.crew(unit)["claim_rate"]

    def can_claim(self, state, unit):
        first = min(
            (other for other in state.waiting if self.owners[other] == self.owners[unit]), default=None
        )
        return first == unit and "claim_rate" in (self.crew(unit) or {}) and self.has_room(state, unit)

    def generators(self, first):
        """The states reached, their generator, the part of it that passes through an outage, and rewards."""
        keys, rates = dict(zip(first, itertools.count())), []
        pending = list(keys)
        while pending:
            key = pending.pop()
            for state, rate in self.moves(self.states[key]):
                target, fell, counted = self.settle(state)
                if target not in keys:
                    keys[target] = len(keys)
                    pending.append(target)
                rates.append((keys[key], keys[target], rate, fell, counted))
            if len(keys) > self.most_states:
                raise TooManyStatesError
        whole, falling = np.zeros((2, len(keys), len(keys)))
        rewards, demand = np.zeros((len(keys), len(self.items))), self.data.get("demand", 0)
        for source, target, rate, fell, counted in rates:
            whole[source, target] += rate
            whole[source, source] -= rate
            falling[source, target] += rate * fell
            rewards[source] += rate * counted
        rewards[:, 0] = [self.is_up(self.root, self.states[key]) for key in keys]
        rewards[:, 1] = [
            demand and min(self.capacity(self.root, self.states[key]) / demand, 1) for key in keys
        ]
        rewards[:, 3] = rewards[:, 0] * falling.sum(axis=1)
        return list(keys), whole, falling, rewards

    def jump(self, chances, change):
        """Each state has three chances: in all, with no outage so far, and with none in this phase."""
        after, ups = defaultdict(lambda: np.zeros(3)), {}
        for key, chance in chances.items():
            change(state := self.states[key].copy())
            target, fell, counted = self.settle(state)
            counted[3] = fell and self.was_up.get(key, True)
            self.totals += chance[0] * counted
            after[target] += chance * [1, not fell, not fell]
            ups[target] = self.is_up(self.root, self.states[target])
        self.was_up = ups
        return after

    def enter(self, state):
        before = state.copy()
        for unit in [unit for name in self.phase.get("renew", ()) for unit in self.units(name)] * self.begun:
            state.hidden.pop(unit, None)
            state.served.discard(unit)
            state.delayed.discard(unit)
            state.waiting = [other for other in state.waiting if other != unit]
            state.backorders = [other for other in state.backorders if other != unit]
        self.dispatch(state)
        for each in (state, before):
            each.running = {seat for seat in each.running if seat[0] in self.groups}
            each.stalled &= set(self.groups)
        self.welcome(state, before, new=set(self.groups) - set(self.earlier_groups))

    def inspect(self, state, depths):
        for unit in sorted(state.hidden):
            if state.hidden[unit] <= depths.get(unit, 0):
                del state.hidden[unit]
                self.find(state, unit)

    def tests(self, start, end):
        due = defaultdict(dict)
        for unit, part in enumerate(self.parts):
            proof = part.get("inspection", {})
            turn = Fraction(self.units(self.owners[unit]).index(unit) + 1, part.get("count", 1))
            for depth, test in enumerate((proof.get("partial"), proof), 1):
                interval = Fraction(str(test["interval"])) if test else end
                time = (
                    Fraction(str(test.get("first", interval * (turn if proof.get("stagger") else 1))))
                    if test
                    else end
                )
                while time < end:
                    due[time][unit] = depth
                    time += interval
        return {time: due[time] for time in sorted({start, *due}) if time >= start}

    def initial(self):
        ways = [(state := State(), 1.0)]
        state.shelf = {name: pool["stock"] for name, pool in self.pools.items()}
        state.orders = dict.fromkeys(self.pools, 0)
        for unit, part in enumerate(self.parts):
            if doubt := part.get("failure_probability", 0):
                failed = [way for state, chance in ways for way in self.fail(state, [unit], chance * doubt)]
                ways = [(state, chance * (1 - doubt)) for state, chance in ways] + failed
        self.states |= {number: state for number, (state, _) in enumerate(ways)}
        return {number: np.full(3, chance) for number, (_, chance) in enumerate(ways)}

    def solve(self):
        """Each phase's figures. The mission's `totals` and the last phase's matrices are left behind."""
        self.states, self.importances, self.was_up, self.totals = {}, [], {}, np.zeros(len(self.items))
        chances, now, rows = self.initial(), Fraction(0), []
        for number, phase in enumerate(self.phases):
            self.phase, self.earlier_groups = phase, self.groups if number else []
            self.root, self.repairing = self.group(self.phase["diagram"]), self.phase.get("repair", True)
            self.groups, self.begun = [g for g in groups_in(self.root) if g.start is not None], number > 0
            chances = self.jump({key: chance[[0, 1, 0]] for key, chance in chances.items()}, self.enter)
            end, earlier = now + Fraction(str(self.phase["duration"])), self.totals[0]
            tests = self.tests(now, end)
            for time, until in itertools.pairwise([*tests, end]):
                chances = self.jump(chances, lambda state, depths=tests[time]: self.inspect(state, depths))
                self.keys, self.whole, self.falling, self.rewards = self.generators(chances)
                self.start, self.up = np.array([chances[key] for key in self.keys]).T, self.rewards[:, 0]
                self.was_up, size = dict(zip(self.keys, self.up, strict=True)), len(self.keys)
                # More columns add up the rewards.
                counting = np.pad(np.hstack([self.whole, self.rewards]), ((0, len(self.items)), (0, 0)))
                free, gained = np.split(self.start[0] @ expm(counting * float(until - time))[:size], [size])
                surviving = self.start[1:] @ expm((self.whole - self.falling) * float(until - time))
                chances = dict(zip(self.keys, np.vstack([free, surviving]).T, strict=True))
                self.totals += gained
            available = self.up @ free
            rows.append(
                {
                    "reliability": surviving[0].sum(),
                    "interval_reliability": surviving[1].sum(),
                    "availability": available,
                    "mean_availability": (self.totals[0] - earlier) / float(end - now)
                    if end > now
                    else available,
                }
            )
            now, self.end = end, free
            self.importances.append([self.importance(unit) for unit in range(len(self.parts))])
        self.length = float(now)
        return rows

    def importance(self, unit):
        states = [self.states[key] for key in self.keys]
        critical = np.array(
            [
                self.is_up(self.root, s, s.down - {unit}) > self.is_up(self.root, s, s.down | {unit})
                for s in states
            ]
        )
        return self.end @ critical, self.end @ (critical & [unit in state.down for state in states])

    def cost(self, totals, length):
        """Of some totals of the rewards over a length of time."""
        amounts, prices = dict(zip(self.items, totals, strict=True)), self.data["costs"]
        spares = sum(
            pool["cost"] * amounts[name, "used"] + pool["holding_cost"] * pool["stock"] * length
            for name, pool in self.pools.items()
        )
        lost = self.data["demand"] * (length - amounts["delivered"]) * prices["lost_production"]
        downtime = (length - amounts["uptime"]) * prices["downtime"]
        return amounts["repairs"] + spares + lost + downtime + amounts["outages"] * prices["outage"]

    def long_run(self):
        """Of a single phase in which every unit fails, and none is inspected or repaired at once."""
        up, limit = self.up > 0, expm(self.whole)
        for _ in range(40):
            limit = limit @ limit
            limit /= limit.sum(axis=1, keepdims=True)
        steady = self.start[0] @ limit
        times = np.linalg.solve(-(self.whole - self.falling)[np.ix_(up, up)], np.ones(up.sum()))
        rates = steady @ self.rewards
        plant = (
            {"steady_production_availability": rates[1], "steady_cost_rate": self.cost(rates, 1)}
            if "costs" in self.data
            else {}
        )
        return plant | {
            "mttf": self.start[1][up] @ times,
            "steady_availability": steady @ self.up,
            "steady_failure_frequency": steady[up] @ self.falling[up].sum(axis=1),
        }
