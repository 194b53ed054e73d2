"""Two plain-Python event loops for TIGER under legacy rules. Each mission gives its two availabilities.

`DeckLoop` runs any deck of the published kind and keeps the listing's statistics. `series_mission` is a lower
bound on what Python needs: it has the series system and its day built in, and keeps only the downtime.
"""

import math
import random
from heapq import heapify, heappop, heappush

from rmtools.tiger.airframe import build_airframe
from rmtools.tiger.model import Sortie

FAILS, IS_FITTED, COMES_BACK = range(3)


class DeckLoop:
    """Failures wait in a heap by flight hours, so a phase costs nothing for each part."""

    def __init__(self, model: Sortie) -> None:
        airframe, parts = build_airframe(model), list(model.components.values())
        logic = airframe.logic
        self.random, self.kinds, self.root = random.Random(1), airframe.kinds, airframe.regimes["flight"].root
        self.phases = [(step.phase == "flight", step.duration) for step in model.day] * model.days
        self.hours, self.flight_hours = model.hours, model.flight_hours or 0.0
        self.stock = [int(part.stock) for part in parts]
        self.rates = [1 / (part.mtbf or 0.0) for part in parts]
        self.repairs = [
            (1 / (part.mttr or 0.0), part.attrition, *(1 / law.mean for law in laws if law))
            for part in parts
            for laws in [(model.supply.time(part, "resupply_time"), model.supply.time(part, "shop_time"))]
        ]
        self.members = [*[()] * len(self.kinds), *(gate.members for gate in logic.gates)]
        self.full = [0] * len(self.kinds) + [len(gate.members) - gate.need for gate in logic.gates]
        self.parents = [
            [n for n, held in enumerate(self.members) if node in held] for node in range(len(self.full))
        ]
        self.blame, self.aborts, self.failures = ([0.0] * len(self.kinds) for _ in range(3))
        self.used, self.lives, self.outages = [0] * len(parts), 0.0, 0

    def flip(self, slack: list[int], node: int, step: int) -> None:
        """Change a node's slack, and pass a change of state up the diagram."""
        slack[node] += step
        if slack[node] == (step - 1) // 2:
            for parent in self.parents[node]:
                self.flip(slack, parent, step)

    def causes(self, slack: list[int]) -> list[int]:
        """Return the failed parts that keep the system down."""
        found, pending = [], [self.root] * (slack[self.root] < 0)
        while pending:
            node = pending.pop()
            if self.members[node]:
                pending += [member for member in self.members[node] if slack[member] < 0]
            else:
                found.append(node)
        return found

    def mission(self) -> tuple[float, float]:
        """Fly one mission, and return its two availabilities."""
        draw, kinds, shelf, slack = self.random.expovariate, self.kinds, self.stock[:], self.full[:]
        lives = sorted((draw(self.rates[kind]), part) for part, kind in enumerate(kinds))
        events: list[tuple[float, int, int]] = [(math.inf, 0, 0)]
        causes: list[int] = []
        end = flown = last = down = flown_down = 0.0
        aborted = False
        for flying, duration in self.phases:
            start, end = end, end + duration
            first_down = start if causes else end
            while True:
                failure = start + lives[0][0] - flown if flying else math.inf
                if failure >= end and events[0][0] >= end:
                    break
                now, what, part = (
                    heappop(events) if events[0][0] < failure else (failure, FAILS, heappop(lives)[1])
                )
                if what == COMES_BACK:
                    shelf[part] += self.stock[part] > 0
                    continue
                was_down = self.charge(causes, now - last)
                down, last = down + was_down * (now - last), now
                self.flip(slack, part, -1 if what == FAILS else 1)
                causes = self.causes(slack)
                if what == IS_FITTED:
                    heappush(lives, (flown + flying * duration + draw(self.rates[kinds[part]]), part))
                    continue
                self.replace(part, end, shelf, events)
                if causes and not was_down:
                    first_down = min(first_down, now)
                    self.start_outage(causes, now, aborted)
                    aborted = True
            if flying:
                flown += duration
                flown_down += end - first_down
        down += self.charge(causes, end - last) * (end - last)
        return 1 - down / self.hours, 1 - flown_down / self.flight_hours

    def charge(self, causes: list[int], hours: float) -> bool:
        """Share some downtime among its causes, and return whether there are any."""
        for cause in causes:
            self.blame[cause] += hours / len(causes)
        return bool(causes)

    def start_outage(self, causes: list[int], now: float, aborted: bool) -> None:
        """Count an outage, and the abort if it is the mission's first."""
        self.outages += 1
        if not aborted:
            self.lives += now
            for cause in causes:
                self.aborts[cause] += 1 / len(causes)

    def replace(
        self, part: int, landing: float, shelf: list[int], events: list[tuple[float, int, int]]
    ) -> None:
        """Book a failed part's replacement and its unit's return."""
        kind, draw = self.kinds[part], self.random.expovariate
        fitting, attrition, resupply, shop = self.repairs[kind]
        self.failures[part] += 1
        back = landing + draw(resupply if self.random.random() < attrition else shop)
        heappush(events, (back, COMES_BACK, kind))
        if shelf[kind]:
            shelf[kind] -= 1
            self.used[kind] += 1
            back = landing
        heappush(events, (back + draw(fitting), IS_FITTED, part))


def series_mission(loop: DeckLoop) -> tuple[float, float]:
    """Flights of 3 hours start every 12, a swap takes 2 and the pipeline 420."""
    draw, kinds, rates, shelf, end = (
        loop.random.expovariate,
        loop.kinds,
        loop.rates,
        loop.stock[:],
        loop.hours,
    )
    events = []
    for part, kind in enumerate(kinds):
        flights, rest = divmod(draw(rates[kind]), 3)
        events.append((12 * flights + rest, FAILS, part))
    heapify(events)
    failed, down, flown_down, last, counted = 0, 0.0, 0.0, 0.0, 0.0
    while last < end:
        now, what, part = heappop(events)
        now = min(now, end)
        if what == COMES_BACK and now < end:
            shelf[part] += 1
            continue
        flights, into = divmod(now, 12)
        if failed:
            written_off = 3 * (flights + (into > 0))
            down, flown_down, counted = down + now - last, flown_down + written_off - counted, written_off
        last, kind = now, kinds[part]
        if what == FAILS:
            counted = counted if failed else max(counted, 3 * flights + into)
            failed += 1
            landing = 12 * flights + 3
            back = landing + draw(1 / 420)
            heappush(events, (back, COMES_BACK, kind))
            if shelf[kind]:
                shelf[kind] -= 1
                back = landing
            heappush(events, (back + draw(1 / 2), IS_FITTED, part))
        else:
            failed -= 1
            more, rest = divmod(draw(rates[kind]), 3)
            heappush(events, (12 * (flights + 1 + more) + rest, FAILS, part))
    return 1 - down / end, 1 - flown_down / loop.flight_hours
