"""A second simulation, to check the kernel: slow, plain, and stepping through every phase.

It shares only the random numbers, so each mission's result must agree to rounding. It knows exponential
times, and one standby group of units.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass

AIRBORNE = ("flight", "no_repair")
ON_DECK = ("deck", "continuous")
_MASK = 2**64 - 1
_GAMMA = 0x9E3779B97F4A7C15


def _mix(word):
    word = ((word ^ word >> 30) * 0xBF58476D1CE4E5B9) & _MASK
    word = ((word ^ word >> 27) * 0x94D049BB133111EB) & _MASK
    return word ^ word >> 31


def _stream(*path):
    state = 0
    for number in path:
        state = _mix((state + (number + 1) * _GAMMA) & _MASK)
    while True:
        state = (state + _GAMMA) & _MASK
        yield ((_mix(state) >> 12) + 0.5) / 2**52


@dataclass(eq=False)
class Unit:
    aircraft: int
    name: str
    kind: str
    stream: object
    state: str = "up"
    left: float = 0.0
    """Of its life, or of its fitting."""
    not_before: float = 0.0
    role: str = "running"
    """In the standby group: running, idle or out."""
    doomed: bool = False
    life_kept: float | None = None
    """Of a unit that has come from another aircraft."""

    def draw(self, mean):
        return -mean * math.log(next(self.stream)) if mean else 0.0


def _phases(model, aircraft):
    """The start, end and type of each phase."""
    own = next((one for one in model.schedules if aircraft + 1 in one.aircraft), None)
    usual, length = (own and own.day) or model.day, model.day_length
    offset = (own.offset if own else model.stagger * aircraft) % length
    for number in range(model.days + 1):
        steps = [(step.phase, step.duration) for step in usual]
        for surge in model.surges:
            if surge.first_day <= number <= surge.last_day and aircraft + 1 in (
                surge.aircraft or [aircraft + 1]
            ):
                flown = sum(hours for phase, hours in steps if _runs(model, phase))
                rest = (length - flown * surge.tempo) / (length - flown)
                steps = [(one, hours * (surge.tempo if _runs(model, one) else rest)) for one, hours in steps]
        start = offset + (number - 1) * length
        for phase, hours in steps:
            yield start, start + hours, phase
            start += hours


def _runs(model, phase):
    return model.phase_types[phase].kind in ("flight", "no_repair", "continuous")


def _sorties(model, plan):
    """The take-off and landing of each run of flight phases within a day."""
    steps = len(plan) // (model.days + 1)
    for day in range(0, len(plan), steps):
        runs = itertools.groupby(plan[day : day + steps], lambda p: model.phase_types[p[2]].kind in AIRBORNE)
        for phases in [list(phases) for airborne, phases in runs if airborne]:
            yield phases[0][0], phases[-1][1]


class Mission:
    def __init__(self, model, number):
        self.model, self.legacy = model, model.rules == "legacy"
        self.end = model.days * model.day_length
        self.plans = [list(_phases(model, aircraft)) for aircraft in range(model.aircraft)]
        self.units = []
        for aircraft in range(model.aircraft):
            for kind, part in model.components.items():
                for copy in range(1, part.count + 1):
                    stream = _stream(model.stream_seed, number, len(self.units))
                    self.units.append(unit := Unit(aircraft, f"{kind}.{copy}", kind, stream))
                    unit.left = unit.draw(part.mtbf)
        self.shelf = {kind: part.stock for kind, part in model.components.items()}
        self.queue, self.pipeline = [], []
        self.benches = [0.0] * (model.supply.shop_capacity or 0)
        self.totals, self.blame, self.down_since, self.written_off = Counter(), Counter(), {}, 0.0
        self.life, self.now = self.end, 0.0
        self.sorties = [dict(_sorties(model, plan)) for plan in self.plans]
        self.grounded_until, self.failed = [0.0] * model.aircraft, [[] for _ in self.plans]
        self.chance = Unit(-1, "", "", _stream(model.stream_seed, number, len(self.units)))
        self.history = []
        """The start and end of each step, and whether the fleet was down."""
        for unit in self.units:
            unit.role = "out" if self.standby and unit.kind in self.standby.of else "running"
        while self.now < self.end:
            self.step()

    def phase(self, aircraft):
        return next(phase for phase in self.plans[aircraft] if phase[1] > self.now)

    def rules(self, aircraft):
        return self.model.phase_types[self.phase(aircraft)[2]]

    @property
    def standby(self):
        return self.model.diagrams.get("spared")

    def is_down(self, aircraft):
        return bool(self.causes(self.rules(aircraft).diagram, aircraft))

    def members(self, diagram, aircraft):
        for member in diagram.members:
            if member == "spared":
                yield self.standby
            elif isinstance(member, str):
                yield from (u for u in self.units if u.aircraft == aircraft and member in (u.name, u.kind))
            else:
                yield member

    def causes(self, diagram, aircraft):
        """The failed units that hold it down; none if it is up."""
        if isinstance(diagram, Unit):
            return set() if diagram.state == "up" else {diagram}
        below = [self.causes(member, aircraft) for member in self.members(diagram, aircraft)]
        need = len(below) if diagram.series else diagram.need or 1
        return set() if sum(not causes for causes in below) >= need else set().union(*below)

    def holds(self, diagram, unit):
        return any(
            m is unit or (not isinstance(m, Unit) and self.holds(m, unit))
            for m in self.members(diagram, unit.aircraft)
        )

    def rate(self, unit):
        rules, phase = self.rules(unit.aircraft), self.phase(unit.aircraft)[2]
        if self.now < unit.not_before:
            return 0
        grounded = self.now < self.grounded_until[unit.aircraft]
        if unit.state == "fitting":
            return self.legacy or rules.kind in ON_DECK or grounded
        if grounded or (not self.model.ages_when_down and self.is_down(unit.aircraft)):
            return 0
        if unit.state != "up" or not _runs(self.model, phase) or not self.holds(rules.diagram, unit):
            return 0
        for rule in rules.operating_rules:
            others = [u for u in self.units if u.aircraft == unit.aircraft and u.name in rule.others]
            if rule.unit == unit.name and all(u.state == "up" for u in others) != (
                rule.runs == "while_all_up"
            ):
                return 0
        return self.model.components[unit.kind].duty_in(phase) * (
            self.standby.standby.idle_rate if unit.role != "running" else 1
        )

    def call_members(self, aircraft):
        members = list(self.members(self.standby, aircraft))
        for unit in members:
            unit.role = unit.role if unit.state == "up" else "out"
        for unit in members:
            if unit.state == "up" and unit.role != "running":
                is_called = sum(one.role == "running" for one in members) < self.standby.need
                if is_called and unit.role == "idle" and self.standby.standby.start < 1:
                    unit.doomed = next(self.chance.stream) > self.standby.standby.start
                unit.role = "running" if is_called else "idle"

    def on_deck(self, aircraft):
        return self.now < self.grounded_until[aircraft] or any(
            start <= self.now <= end and self.model.phase_types[name].kind in ON_DECK
            for start, end, name in self.plans[aircraft]
        )

    def cannibalise(self):
        """Move one unit, if any can be moved."""
        holes = [[unit for unit in failed if unit.state == "waiting"] for failed in self.failed]
        causes = [self.causes(self.rules(number).diagram, number) for number in range(len(holes))]
        short = [n for n in range(len(holes)) if causes[n].intersection(holes[n]) and self.on_deck(n)]
        moves = [
            (needy, donor)
            for taker in sorted(short, key=lambda number: len(holes[number]))
            for needy in holes[taker]
            for giver in sorted(short, key=lambda number: -len(holes[number]))
            for donor in self.units
            if needy in causes[taker] and giver != taker and len(holes[giver]) >= len(holes[taker])
            if (donor.aircraft, donor.kind, donor.state) == (giver, needy.kind, "up")
        ]
        for needy, donor in moves[:1]:
            needy.state, needy.life_kept = "fitting", donor.left
            needy.left += self.chance.draw(self.model.cannibalisation_time)
            donor.state, donor.not_before = "waiting", self.now
            donor.left = self.chance.draw(self.model.components[donor.kind].mttr)
            self.queue[self.queue.index(needy)] = donor
            self.failed[donor.aircraft].append(donor)
            self.totals["cannibalisations"] += 1
        return bool(moves)

    def take_off(self, aircraft):
        if (landing := self.sorties[aircraft].pop(self.now, None)) and self.is_down(aircraft):
            self.totals["sorties_lost"] += 1
            self.grounded_until[aircraft] = 0.0 if self.model.ages_when_down else landing

    def step(self):
        for unit in self.units:
            if unit.state == "failed" and self.rules(unit.aircraft).kind != "no_repair":
                self.attend(unit)
        for aircraft in range(self.model.aircraft if self.standby else 0):
            self.call_members(aircraft)
        for unit in self.units:
            if unit.doomed:
                self.finish(unit)
                return
        for aircraft in range(self.model.aircraft):
            self.take_off(aircraft)
        if self.model.cannibalisation and self.cannibalise():
            return
        rates = [self.rate(unit) for unit in self.units]
        dues = [
            self.now + u.left / rate if rate else math.inf for u, rate in zip(self.units, rates, strict=True)
        ]
        self.pipeline.sort(key=lambda entry: entry[0])
        arrival = self.pipeline[0][0] if self.pipeline else math.inf
        edges = [self.phase(aircraft)[1] for aircraft in range(self.model.aircraft)]
        then = min(self.end, arrival, *dues, *edges)
        self.account(then)
        for unit, rate in zip(self.units, rates, strict=True):
            unit.left -= rate * (then - self.now)
        self.now = then
        if then == self.end:
            return
        if then == arrival:
            self.arrive(*self.pipeline.pop(0)[1:])
        elif then in dues:
            self.finish(self.units[dues.index(then)])

    def account(self, then):
        model, hours, fleet = self.model, then - self.now, range(self.model.aircraft)
        causes = [self.causes(self.rules(aircraft).diagram, aircraft) for aircraft in fleet]
        is_down = sum(not one for one in causes) < (model.needed or model.aircraft)
        counted = ("flight", "continuous") if self.legacy else ("flight", "continuous", "no_repair")
        flying = [self.rules(aircraft).kind in counted for aircraft in fleet]
        if is_down and hours and self.legacy and flying[0]:
            self.written_off = self.phase(0)[1]
        self.history.append((self.now, then, is_down))
        self.totals["down"] += hours * is_down
        self.totals["flown_down"] += (
            hours * (is_down or self.now < self.written_off) * sum(flying) / len(fleet)
        )
        self.totals["backorder_hours"] += hours * sum(unit.state == "waiting" for unit in self.units)
        if len(fleet) > 1:
            self.totals["aircraft_down"] += hours * sum(map(bool, causes))
            self.totals["aircraft_flown_down"] += hours * sum(
                bool(c) and f for c, f in zip(causes, flying, strict=True)
            )
        for unit in (blamed := set().union(*causes)) if is_down else ():
            self.blame[self.units.index(unit)] += hours / len(blamed)
            self.totals[f"down_{unit.state}".replace("lost", "failed")] += hours / len(blamed)
        watched = [("fleet", is_down, 0.0, model.allowable_downtime)]
        watched += [(n, causes[n], self.phase(n)[0], self.rules(n).allowable_downtime) for n in fleet]
        for key, down, start, limit in watched:
            if not down:
                self.down_since.pop(key, None)
            elif (since := max(self.down_since.setdefault(key, self.now), start)) + (
                math.inf if limit is None else limit
            ) < then:
                self.life = min(self.life, since + limit)

    def finish(self, unit):
        if unit.state == "up":
            unit.state, unit.doomed = "failed", False
            self.failed[unit.aircraft].append(unit)
            self.totals["failures"] += 1
            return
        unit.state, unit.left = "up", unit.life_kept or unit.draw(self.model.components[unit.kind].mtbf)
        # Which hole is filled first goes by this list, so it is kept in the kernel's order.
        unit.life_kept, failed = None, self.failed[unit.aircraft]
        failed[failed.index(unit)] = failed[-1]
        failed.pop()
        start, end, _ = self.phase(unit.aircraft)
        if self.legacy and start < self.now and self.rules(unit.aircraft).kind in AIRBORNE:
            unit.not_before = end

    def attend(self, unit):
        part, supply, fate = self.model.components[unit.kind], self.model.supply, next(unit.stream)
        if fate >= supply.repairable_share:
            unit.state = "lost"
            return
        if self.legacy:
            landing = self.phase(unit.aircraft)[1] if self.rules(unit.aircraft).kind == "flight" else self.now
        elif self.now < self.grounded_until[unit.aircraft]:
            landing = self.now
        else:
            decks = (p for p in self.plans[unit.aircraft] if self.model.phase_types[p[2]].kind in ON_DECK)
            landing = next((max(start, self.now) for start, end, _ in decks if end >= self.now), math.inf)
        unit.not_before, unit.left, unit.state = landing, unit.draw(part.mttr), "fitting"
        if self.shelf[unit.kind]:
            self.shelf[unit.kind] -= 1
        else:
            unit.state = "waiting"
            self.queue.append(unit)
        owner = unit if unit.state == "waiting" else None
        if fate < supply.repairable_share * part.attrition:
            due = landing + unit.draw(supply.resupply_time)
            for cut in supply.cuts:
                if (cut.first_day - 1) * self.model.day_length < due < cut.last_day * self.model.day_length:
                    due = cut.last_day * self.model.day_length
            self.pipeline.append((due, unit.kind, owner, None))
        else:
            self.pipeline.append((landing, unit.kind, owner, unit.draw(supply.shop_time)))

    def arrive(self, kind, owner, shop_time):
        if shop_time is not None:
            self.benches.sort()
            done = max([self.now, *self.benches[:1]]) + shop_time
            self.benches[:1] = [done] if self.benches else []
            self.pipeline.append((done, kind, owner, None))
            return
        taker = owner if self.legacy else next((unit for unit in self.queue if unit.kind == kind), None)
        if taker:
            self.queue.remove(taker)
            taker.state = "fitting"
        if not taker or (self.legacy and self.model.components[kind].stock):
            self.shelf[kind] += 1
