"""A plain simulation of a plant, written from the manual. It shares no code with the kernel.

It keeps no calendar, and works everything out afresh at each step: every clock's speed, the next to run out,
whether the system is up, and what it can deliver. All the phases have one diagram.
"""

import math
import random
from collections import Counter

from tests.sim3.oracle_diagram import Diagram

ORDER = ["life", "work", "delay", "test", "age", "calendar", "shock"]


def sample(law, rng):
    if not isinstance(law, dict):
        return rng.expovariate(1 / law) if law else 0.0
    ((family, given),) = law.items()
    if family == "weibull":
        return rng.weibullvariate(given["scale"], given["shape"])
    return rng.uniform(given["low"], given["high"]) if family == "uniform" else given


class Unit:
    def __init__(self, component, index, spec):
        self.component, self.index, self.spec = component, index, spec
        self.job, self.clocks, self.state = spec.get("preventive", {}), {}, "up"
        self.job_state, self.units = None, [self]
        self.beta = spec.get("common_cause", {}).get("beta", 0)
        if "every" in self.job:
            self.clocks["calendar"] = self.first(self.job, self.job["every"])

    def first(self, task, interval):
        return interval * (self.index + 1) / self.spec.get("count", 1) if task.get("stagger") else interval

    def is_up(self, excusing=False):
        return self.state == "up" or (excusing and self.state == "preventive" and self.was_up)

    def capacity(self):
        return self.spec.get("capacity", math.inf) if self.is_up() else 0.0


class Mission:
    def __init__(self, model, rng):
        self.model, self.rng, self.now, self.totals = model, rng, 0.0, Counter()
        parts = model["components"]
        self.units = [
            Unit(name, n, spec) for name, spec in parts.items() for n in range(spec.get("count", 1))
        ]
        self.shelves = {name: pool["stock"] for name, pool in model.get("spares", {}).items()}
        self.free = {name: crew["size"] for name, crew in model.get("crews", {}).items()}
        self.orders, self.backorders, self.repairs, self.jobs = [], [], [], []
        self.is_up, self.aborted, self.ran_out = True, False, set()
        self.is_forced, self.timed_since, self.has_failure = False, None, False
        self.diagram = Diagram(model["diagram"], self.units)
        for unit in self.units:
            self.make_new(unit)
            if unit.beta and unit.index == 0:
                self.plan_shock(unit)

    def make_new(self, unit):
        unit.state, unit.clocks["life"] = "up", sample(unit.spec["life"], self.rng)
        if "age" in unit.job:
            unit.clocks["age"] = unit.job["age"]

    def is_stopped(self, unit):
        return not (self.is_up or unit.spec.get("ages_when_down", self.model.get("ages_when_down", True)))

    def speed(self, unit, clock, phase):
        if clock in ("life", "age"):
            own = 1 - unit.beta if clock == "life" else 1
            return phase.get("rate_factor", 1) * own * self.diagram.load(unit) * (not self.is_stopped(unit))
        if clock == "work":
            return float(phase.get("repair", True) and unit.state != "crew")
        return phase.get("rate_factor", 1) if clock == "shock" else 1.0

    def fly(self):
        end = 0.0
        for phase in self.model["phases"]:
            end += phase["duration"]
            for unit in self.units:
                if unit.component in phase.get("renew", ()):
                    self.renew(unit)
            self.follow()
            self.timed_since = None if self.timed_since is None else self.now
            self.assign_work(phase)
            while self.step(phase, end):
                pass
            self.totals[f"reliability {phase['name']}"] = float(not self.aborted)
        self.totals.update(f"runs_out {name}" for name in self.ran_out)
        return self.totals

    def step(self, phase, end):
        rates = self.model["costs"]
        clocks = [(unit, name, self.speed(unit, name, phase)) for unit in self.units for name in unit.clocks]
        events = [(u.clocks[name] / speed, ORDER.index(name), u) for u, name, speed in clocks if speed]
        events += [(order[0] - self.now, -1, order) for order in self.orders]
        wait, kind, subject = min(events, key=lambda event: event[:2], default=(math.inf, 0, None))
        passed = min(wait, end - self.now)
        lost = max(phase["demand"] - self.diagram.root.capacity(), 0) * passed
        down = passed * (not self.is_up)
        self.totals.update(
            lost=lost, down=down, cost=lost * rates["lost_production"] + down * rates["downtime"]
        )
        for unit in self.units:
            self.totals[f"{unit.component} {unit.state}"] += passed
        for unit, name, speed in clocks:
            unit.clocks[name] -= passed * speed
        self.now += passed
        if self.timed_since is not None:
            self.aborted |= self.now - self.timed_since > phase["downtime"]["sustained"]
        if self.now >= end - 1e-9:
            return False
        if kind < 0:
            self.orders.remove(subject)
            self.shelve(subject[1])
        else:
            del subject.clocks[ORDER[kind]]
            getattr(self, f"end_{ORDER[kind]}")(subject)
        self.follow()
        self.assign_work(phase)
        return True

    def follow(self):
        """Switch the standby members, and time an outage unless preventive jobs alone account for it."""
        self.diagram.switch(lambda chance: self.rng.random() < chance, self.end_life)
        was_up, was_forced = self.is_up, self.is_forced
        self.is_up, self.is_forced = self.diagram.root.is_up(), not self.diagram.root.is_up(excusing=True)
        self.totals["outages"] += was_up and not self.is_up
        if self.is_up or (was_forced and not self.is_forced):
            self.timed_since = None
        elif self.timed_since is None and (self.is_forced or (was_up and self.has_failure)):
            self.timed_since = self.now
        self.has_failure = False

    def plan_shock(self, first):
        life = first.spec["life"]["weibull"]
        mean = life["scale"] * math.gamma(1 + 1 / life["shape"])
        first.clocks["shock"] = self.rng.expovariate(first.beta / mean)

    def end_shock(self, first):
        self.plan_shock(first)
        draws = self.rng.random(), self.rng.random()
        for unit in self.units:
            if unit.component == first.component and unit.is_up() and not self.is_stopped(unit):
                self.end_life(unit, draws)

    def end_life(self, unit, draws=None):
        self.totals[f"{unit.component} failures"] += 1
        self.has_failure = True
        unit.clocks.pop("life", None)
        test, (luck, depth) = unit.spec.get("inspection"), draws or (self.rng.random(), self.rng.random())
        if "repair" not in unit.spec:
            unit.state = "unrepaired"
        elif luck < unit.spec.get("detected", not test):
            self.end_test(unit)
        else:
            unit.state, waits = "hidden", []
            for each in filter(None, (test, test and test.get("partial"))):
                if depth < each.get("coverage", 1):
                    waits.append((unit.first(test, each["interval"]) - self.now) % each["interval"])
            if waits:
                unit.clocks["test"] = min(waits)

    def end_test(self, unit):
        self.totals["cost"] += unit.spec.get("repair_cost", 0)
        pool = unit.spec.get("spare")
        has_spare = self.drop_job(unit, pool)
        unit.state = "spare"
        self.demand(None if has_spare else pool, unit, "repair")

    def drop_job(self, unit, pool_wanted=None):
        """Return whether a preventive job that waited held a spare of that pool. Any other goes back."""
        unit.clocks.pop("age", None)
        state, unit.job_state, pool = unit.job_state, None, unit.job.get("spare")
        if state == "spare":
            self.backorders.remove((pool, unit, "job"))
        elif state == "ready":
            self.jobs.remove(unit)
            if pool and pool != pool_wanted:
                self.totals["cost"] -= self.model["spares"][pool]["cost"]
                self.shelve(pool)
        return state == "ready" and pool == pool_wanted

    def renew(self, unit):
        self.drop_job(unit)
        self.backorders = [entry for entry in self.backorders if entry[1] is not unit]
        self.repairs = [other for other in self.repairs if other is not unit]
        for name in ("work", "delay", "test"):
            unit.clocks.pop(name, None)
        if unit.state in ("repair", "preventive"):
            self.end_work(unit)
        else:
            self.make_new(unit)

    def demand(self, name, unit, purpose):
        if name is None:
            self.proceed(unit, purpose)
            return
        pool = self.model["spares"][name]
        self.totals[f"demands {name}"] += 1
        self.backorders.append((name, unit, purpose))
        if self.shelves[name]:
            self.shelves[name] -= 1
            self.shelve(name)
        else:
            self.totals[f"stockouts {name}"] += 1
            self.ran_out.add(name)
        owed = sum(entry[0] == name for entry in self.backorders)
        coming = sum(order[1] == name for order in self.orders)
        if "resupply_time" in pool and self.shelves[name] + coming - owed < pool["stock"]:
            self.orders.append((self.now + sample(pool["resupply_time"], self.rng), name))

    def shelve(self, name):
        entry = next((entry for entry in self.backorders if entry[0] == name), None)
        if entry:
            self.backorders.remove(entry)
            self.totals["cost"] += self.model["spares"][name]["cost"]
            self.proceed(*entry[1:])
        else:
            self.shelves[name] += 1

    def proceed(self, unit, purpose):
        if purpose == "job":
            unit.job_state = "ready"
            self.jobs.append(unit)
        elif "delay" in unit.spec:
            unit.state, unit.clocks["delay"] = "delay", sample(unit.spec["delay"], self.rng)
        else:
            self.end_delay(unit)

    def end_delay(self, unit):
        unit.state, unit.clocks["work"] = "crew", sample(unit.spec["repair"], self.rng)
        self.repairs.append(unit)

    def end_calendar(self, unit):
        unit.clocks["calendar"] = unit.job["every"]
        self.end_age(unit)

    def end_age(self, unit):
        if unit.state in ("up", "hidden", "unrepaired") and not unit.job_state:
            unit.job_state = "spare"
            self.demand(unit.job.get("spare"), unit, "job")

    def end_work(self, unit):
        if unit.crew:
            self.free[unit.crew] += 1
        self.make_new(unit)

    def take_crew(self, unit, crew, queue):
        if crew and not self.free[crew]:
            return False
        unit.crew = crew
        if crew:
            self.free[crew] -= 1
        queue.remove(unit)
        return True

    def assign_work(self, phase):
        ranked = [name for name, crew in self.model["crews"].items() if crew.get("order") == "priority"]
        for unit in self.units:
            if unit.state == "repair" and unit.crew in ranked:
                self.free[unit.crew] += 1
                unit.state = "crew"
                self.repairs.append(unit)
        for unit in sorted(self.repairs, key=lambda u: self.units.index(u) * (u.spec.get("crew") in ranked)):
            if self.take_crew(unit, unit.spec.get("crew"), self.repairs):
                unit.state = "repair"
        for unit in list(self.jobs) if phase.get("repair", True) else ():
            if self.take_crew(unit, unit.job.get("crew", unit.spec.get("crew")), self.jobs):
                unit.was_up, unit.state, unit.job_state = unit.state == "up", "preventive", None
                for name in ("life", "test", "age"):
                    unit.clocks.pop(name, None)
                unit.clocks["work"] = sample(unit.job["duration"], self.rng)
                self.totals.update({f"{unit.component} preventive_jobs": 1, "cost": unit.job.get("cost", 0)})
                self.follow()
                # A failed start may have raised a repair, which comes before any other job.
                self.assign_work(phase)
                return


def missions(model, count, seed):
    rng = random.Random(seed)
    return [Mission(model, rng).fly() for _ in range(count)]
