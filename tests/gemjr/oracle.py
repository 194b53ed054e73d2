"""A brute-force solution: one dense chain over every unit, written from docs/reference/system.md.

It shares no code with gemjr. Nothing is split, counted or dropped, and the exponential is SciPy's.
"""

import copy
import itertools
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm


class Group(NamedTuple):
    need: int
    members: tuple
    idle_rate: float | None
    start: float | None


def is_up(node, down):
    if isinstance(node, Group):
        return sum(is_up(member, down) for member in node.members) >= node.need
    return node not in down


def units_of(node):
    return sorted({u for m in node.members for u in units_of(m)}) if isinstance(node, Group) else [node]


def standbys(node):
    """Inner groups first."""
    if not isinstance(node, Group):
        return []
    inner = [group for member in node.members for group in standbys(member)]
    return list(dict.fromkeys(inner + [node] * (node.start is not None)))


class State:
    def __init__(self):
        self.hidden, self.waiting, self.served, self.running = set(), [], set(), set()

    @property
    def down(self):
        return {*self.hidden, *self.waiting, *self.served}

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

    def units(self, name):
        owner, _, number = name.partition(".")
        units = [unit for unit, own in enumerate(self.owners) if own == owner]
        return [units[int(number) - 1]] if number else units

    def group(self, diagram):
        listed = diagram.get("series") or diagram.get("parallel") or diagram["of"]
        members = [n for m in listed for n in (self.units(m) if isinstance(m, str) else [self.group(m)])]
        standby = diagram.get("standby", {})
        need = len(members) if "series" in diagram else diagram.get("need", 1)
        return Group(need, tuple(members), standby.get("idle_rate"), standby.get("start"))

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

    def fail(self, state, unit):
        if "inspection" in self.parts[unit]:
            state.hidden.add(unit)
        else:
            state.waiting.append(unit)
            self.dispatch(state)

    def spare(self, state, group):
        state.running -= {(group, member) for member in group.members if not is_up(member, state.down)}
        if sum((group, member) in state.running for member in group.members) < group.need:
            for member in group.members:
                if (group, member) not in state.running and is_up(member, state.down):
                    return member
        return None

    def fill(self, state):
        for group in self.groups:
            while (member := self.spare(state, group)) is not None:
                state.running.add((group, member))

    def switch(self, state, chance=1.0):
        for group in self.groups:
            if (member := self.spare(state, group)) is not None:
                started, stalled = state.copy(), state.copy()
                started.running.add((group, member))
                for unit in units_of(member):
                    if is_up(member, stalled.down) and unit not in stalled.down:
                        self.fail(stalled, unit)
                outcomes = (started, chance * group.start), (stalled, chance * (1 - group.start))
                return [end for outcome in outcomes if outcome[1] for end in self.switch(*outcome)]
        return [(state, chance)]

    def mend(self, state, unit):
        state.served.remove(unit)
        self.dispatch(state)
        self.fill(state)

    def settle(self, state):
        """Its key after the instant repairs, and whether the system was down before them."""
        fell = not is_up(self.root, state.down)
        while self.repairing and (due := [unit for unit in state.served if self.parts[unit]["mttr"] == 0]):
            self.mend(state, min(due))
        key = frozenset(state.hidden), tuple(state.waiting), frozenset(state.served), frozenset(state.running)
        self.states[key] = state
        return key, fell

    def moves(self, state):
        for unit, part in enumerate(self.parts):
            after = state.copy()
            if unit not in state.down:
                factor = self.phase.get("rate_factor", {}).get(self.owners[unit], 1)
                rate = part.get("failure_rate", 0) * part.get("utilisation", 1) * factor
                for group in self.groups:
                    if any(unit in units_of(m) and (group, m) not in state.running for m in group.members):
                        rate *= group.idle_rate
                self.fail(after, unit)
                yield from self.switch(after, rate) if rate else ()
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
        """The states reached, their generator, and the part of it that passes through an outage."""
        keys, rates = dict(zip(first, itertools.count())), []
        pending = list(keys)
        while pending:
            key = pending.pop()
            for state, rate in self.moves(self.states[key]):
                target, fell = self.settle(state)
                if target not in keys:
                    keys[target] = len(keys)
                    pending.append(target)
                rates.append((keys[key], keys[target], rate, fell))
            if len(keys) > self.most_states:
                raise TooManyStatesError
        whole, falling = np.zeros((2, len(keys), len(keys)))
        for source, target, rate, fell in rates:
            whole[source, target] += rate
            whole[source, source] -= rate
            falling[source, target] += rate * fell
        return list(keys), whole, falling

    def jump(self, chances, change):
        """Each state has three chances: in all, with no outage so far, and with none in this phase."""
        after = defaultdict(lambda: np.zeros(3))
        for key, chance in chances.items():
            change(state := self.states[key].copy())
            target, fell = self.settle(state)
            after[target] += chance * [1, not fell, not fell]
        return after

    def enter(self, state):
        for unit in [unit for name in self.phase.get("renew", ()) for unit in self.units(name)] * self.begun:
            state.hidden.discard(unit)
            state.served.discard(unit)
            state.waiting = [other for other in state.waiting if other != unit]
        self.dispatch(state)
        state.running = {seat for seat in state.running if seat[0] in self.groups}
        self.fill(state)

    def inspect(self, state, units):
        for unit in sorted(state.hidden & units):
            state.hidden.remove(unit)
            state.waiting.append(unit)
            self.dispatch(state)

    def tests(self, start, end):
        due = defaultdict(set)
        for unit, part in enumerate(self.parts):
            if test := part.get("inspection"):
                time = Fraction(str(test.get("first", test["interval"])))
                while time < end:
                    due[time].add(unit)
                    time += Fraction(str(test["interval"]))
        return {time: due[time] for time in sorted({start, *due}) if time >= start}

    def initial(self):
        chances, doubts = {}, [part.get("failure_probability", 0) for part in self.parts]
        for number, failed in enumerate(itertools.product(*([False, True][: 1 + (p > 0)] for p in doubts))):
            self.states[number] = State()
            for unit in itertools.compress(itertools.count(), failed):
                self.fail(self.states[number], unit)
            chances[number] = np.full(3, np.prod(np.where(failed, doubts, 1 - np.array(doubts))))
        return chances

    def solve(self):
        """Each phase's figures. The last phase's matrices are left for `long_run`."""
        self.states, self.importances = {}, []
        chances, now, rows = self.initial(), Fraction(0), []
        for number, phase in enumerate(self.phases):
            self.phase = phase
            self.root, self.repairing = self.group(self.phase["diagram"]), self.phase.get("repair", True)
            self.groups, self.begun = standbys(self.root), number > 0
            chances = self.jump({key: chance[[0, 1, 0]] for key, chance in chances.items()}, self.enter)
            end, uptime = now + Fraction(str(self.phase["duration"])), 0.0
            tests = self.tests(now, end)
            for time, until in itertools.pairwise([*tests, end]):
                chances = self.jump(chances, lambda state, units=tests[time]: self.inspect(state, units))
                self.keys, self.whole, self.falling = self.generators(chances)
                self.start = np.array([chances[key] for key in self.keys]).T
                self.up = np.array([is_up(self.root, self.states[key].down) for key in self.keys], float)
                # One more column adds up the time spent up.
                counting = np.block([[self.whole, self.up[:, None]], [np.zeros(len(self.up) + 1)]])
                *free, gained = np.append(self.start[0], 0) @ expm(counting * float(until - time))
                surviving = self.start[1:] @ expm((self.whole - self.falling) * float(until - time))
                chances, uptime = (
                    dict(zip(self.keys, np.vstack([free, surviving]).T, strict=True)),
                    uptime + gained,
                )
            available = self.up @ free
            rows.append(
                {
                    "reliability": surviving[0].sum(),
                    "interval_reliability": surviving[1].sum(),
                    "availability": available,
                    "mean_availability": uptime / float(end - now) if end > now else available,
                }
            )
            now, self.end = end, np.array(free)
            self.importances.append([self.importance(unit) for unit in range(len(self.parts))])
        return rows

    def importance(self, unit):
        downs = [self.states[key].down for key in self.keys]
        critical = np.array(
            [is_up(self.root, d - {unit}) and not is_up(self.root, d | {unit}) for d in downs]
        )
        return self.end @ critical, self.end @ (critical & [unit in down for down in downs])

    def long_run(self):
        """Of a single phase in which every unit fails, and none is inspected or repaired at once."""
        up, limit = self.up > 0, expm(self.whole)
        for _ in range(40):
            limit = limit @ limit
            limit /= limit.sum(axis=1, keepdims=True)
        steady = self.start[0] @ limit
        times = np.linalg.solve(-(self.whole - self.falling)[np.ix_(up, up)], np.ones(up.sum()))
        return {
            "mttf": self.start[1][up] @ times,
            "steady_availability": steady @ self.up,
            "steady_failure_frequency": steady[up] @ self.falling[up].sum(axis=1),
        }
