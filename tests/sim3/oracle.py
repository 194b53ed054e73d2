"""A plain simulation of a plant, written from the manual. It shares no code with the kernel.

It keeps no calendar, and works everything out afresh at each step: every clock's speed, the next to run out,
whether the system is up, and what it can deliver. It leaves out standby, load sharing, networks and common
cause, which the tests of gemjr check against Markov chains.
"""

import math
import random
from collections import Counter

ORDER = ["life", "work", "delay", "test", "age", "calendar"]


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
        self.job_state = None
        if "every" in self.job:
            self.clocks["calendar"] = self.first(self.job, self.job["every"])

    def first(self, task, interval):
        return interval * (self.index + 1) / self.spec.get("count", 1) if task.get("stagger") else interval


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
        for unit in self.units:
            self.make_new(unit)

    def make_new(self, unit):
        unit.state, unit.clocks["life"] = "up", sample(unit.spec["life"], self.rng)
        if "age" in unit.job:
            unit.clocks["age"] = unit.job["age"]

    def capacities(self, diagram, is_up):
        """The capacity of each member that this stands for, or None for one that is down."""
        if isinstance(diagram, str):
            units = (unit for unit in self.units if unit.component == diagram)
            return [unit.spec.get("capacity", math.inf) if is_up(unit) else None for unit in units]
        members = [c for m in diagram.get("series") or diagram["of"] for c in self.capacities(m, is_up)]
        up = [capacity for capacity in members if capacity is not None]
        if len(up) < diagram.get("need", len(members)):
            return [None]
        return [min(up) if "series" in diagram else sum(up)]

    def speed(self, unit, clock, phase):
        if clock in ("life", "age"):
            ages = self.is_up or unit.spec.get("ages_when_down", self.model.get("ages_when_down", True))
            return phase.get("rate_factor", 1) * ages
        return float(phase.get("repair", True)) if clock == "work" else 1.0

    def fly(self):
        end = 0.0
        for phase in self.model["phases"]:
            end += phase["duration"]
            self.assign_work(phase)
            while self.step(phase, end):
                pass
        self.totals["reliability"] = float(not self.aborted)
        self.totals.update(f"runs_out {name}" for name in self.ran_out)
        return self.totals

    def step(self, phase, end):
        diagram, rates = self.model["diagram"], self.model["costs"]
        (capacity,) = self.capacities(diagram, lambda unit: unit.state == "up")
        clocks = [(unit, name, self.speed(unit, name, phase)) for unit in self.units for name in unit.clocks]
        events = [(u.clocks[name] / speed, ORDER.index(name), u) for u, name, speed in clocks if speed]
        events += [(order[0] - self.now, -1, order) for order in self.orders]
        wait, kind, subject = min(events, key=lambda event: event[:2], default=(math.inf, 0, None))
        passed = min(wait, end - self.now)
        lost = max(phase["demand"] - (capacity or 0), 0) * passed
        down = passed * (not self.is_up)
        self.totals.update(
            lost=lost, down=down, cost=lost * rates["lost_production"] + down * rates["downtime"]
        )
        for unit in self.units:
            self.totals[f"{unit.component} {unit.state}"] += passed
        for unit, name, speed in clocks:
            unit.clocks[name] -= passed * speed
        self.now += passed
        if self.now >= end - 1e-9:
            return False
        if kind < 0:
            self.orders.remove(subject)
            self.shelve(subject[1])
        else:
            del subject.clocks[ORDER[kind]]
            getattr(self, f"end_{ORDER[kind]}")(subject)
        self.follow(is_failure=kind == 0)
        self.assign_work(phase)
        return True

    def follow(self, is_failure):
        diagram, was_up = self.model["diagram"], self.is_up
        self.is_up = self.capacities(diagram, lambda unit: unit.state == "up") != [None]
        self.totals["outages"] += was_up and not self.is_up
        if not self.is_up:
            unaided = self.capacities(
                diagram, lambda u: u.state == "up" or (u.state == "preventive" and u.was_up)
            )
            self.aborted |= (is_failure and was_up) or unaided == [None]

    def end_life(self, unit):
        self.totals[f"{unit.component} failures"] += 1
        test = unit.spec.get("inspection")
        if "repair" not in unit.spec:
            unit.state = "unrepaired"
        elif self.rng.random() < unit.spec.get("detected", not test):
            self.end_test(unit)
        else:
            unit.state, depth, waits = "hidden", self.rng.random(), []
            for each in filter(None, (test, test and test.get("partial"))):
                if depth < each.get("coverage", 1):
                    waits.append((unit.first(test, each["interval"]) - self.now) % each["interval"])
            if waits:
                unit.clocks["test"] = min(waits)

    def end_test(self, unit):
        self.totals["cost"] += unit.spec.get("repair_cost", 0)
        unit.clocks.pop("age", None)
        pool, held = unit.spec.get("spare"), None
        if unit.job_state == "spare":
            self.backorders.remove((unit.job["spare"], unit, "job"))
        elif unit.job_state == "ready":
            self.jobs.remove(unit)
            held = unit.job.get("spare")
        unit.job_state, unit.state = None, "spare"
        if held and held != pool:
            self.totals["cost"] -= self.model["spares"][held]["cost"]
            self.shelve(held)
        self.demand(None if held == pool else pool, unit, "repair")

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
        unit.state = "crew"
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
        for unit in list(self.repairs):
            if self.take_crew(unit, unit.spec.get("crew"), self.repairs):
                unit.state, unit.clocks["work"] = "repair", sample(unit.spec["repair"], self.rng)
        for unit in list(self.jobs) if phase.get("repair", True) else ():
            if self.take_crew(unit, unit.job.get("crew", unit.spec.get("crew")), self.jobs):
                unit.was_up, unit.state, unit.job_state = unit.state == "up", "preventive", None
                for name in ("life", "test", "age"):
                    unit.clocks.pop(name, None)
                unit.clocks["work"] = sample(unit.job["duration"], self.rng)
                self.totals.update({f"{unit.component} preventive_jobs": 1, "cost": unit.job.get("cost", 0)})
                self.follow(is_failure=False)


def missions(model, count, seed):
    rng = random.Random(seed)
    return [Mission(model, rng).fly() for _ in range(count)]
