"""Expected counts of repairs, spares and outages, and what they and the downtime cost.

Each is a Markov reward: the integral of a rate over the states, and what the boundaries and tests add.
"""

import functools
from collections.abc import Sequence

import numpy as np

from rmtools.gemjr.decomposition.splitting import Place
from rmtools.gemjr.solvers.production import Production
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.solvers.sources import Cluster, Plain
from rmtools.gemjr.state_space.plant import OUTAGES, POOLS, REPAIRS
from rmtools.gemjr.state_space.propagation import TALLIES
from rmtools.gemjr.timeline import Moments
from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Floats

Amounts = Floats
"""A row of values and a row of their errors, with a column for each leg."""
DEMANDS, STOCKOUTS, USED = range(3)


class Accounts:
    """The expected amounts in each leg of a solution's timeline, or in some legs."""

    def __init__(self, solution: Solution, legs: Sequence[int] | None = None) -> None:
        self.solution, self.legs, self.system = solution, legs, solution.parts.mission.system
        self.production = Production(solution)
        self.lengths = solution.timeline.durations
        self.places = [*solution.places, *solution.parts.idle]

    @functools.cached_property
    def uptime(self) -> Chance:
        """The time up and the time down."""
        return self.solution.integrate(self.solution.available, self.legs)

    @functools.cached_property
    def output(self) -> Chance:
        """The time for which the demand is met, and unmet, each weighted by its share."""
        return self.solution.integrate(self.production.at, self.legs)

    @property
    def demands(self) -> Floats:
        """The demand in each leg."""
        return self.production.demands[self.solution.timeline.steps]

    def pool(self, name: str, count: int) -> Amounts:
        """Return a pool's `DEMANDS`, `STOCKOUTS` or spares `USED`."""
        total = self._none()
        for place in (place for place in self.places if name in place.pools):
            number = place.pools.index(name)
            clusters = (c for c in self._sources(place)[1] if number in c.chain.plant.shelves)
            total += sum(self._tally(cluster, POOLS + 3 * number + count) for cluster in clusters)
        return total

    def costs(self) -> dict[str, Amounts]:
        """Return the cost of each item that has a price."""
        prices, pools, items = self.system.costs, self.system.spares, dict[str, Amounts]()
        if any(part.repair_cost for part in self.system.components.values()):
            items["repairs"] = sum(map(self._repairs, self.places), self._none())
        if priced := {name: pool.cost for name, pool in pools.items() if pool.cost}:
            items["spares"] = sum(
                (cost * self.pool(name, USED) for name, cost in priced.items()), self._none()
            )
        if holding := sum(pool.holding_cost * pool.stock for pool in pools.values()):
            items["holding"] = np.array([holding * self.lengths, 0 * self.lengths])
        if prices.downtime:
            items["downtime"] = prices.downtime * np.array(self.uptime[1:])
        if prices.outage:
            items["outages"] = prices.outage * self._outages()
        if prices.lost_production:
            items["lost production"] = prices.lost_production * self.demands * np.array(self.output[1:])
        return items

    def total(self, costs: dict[str, Amounts]) -> Amounts:
        """Return the sum of the items."""
        return sum(costs.values(), self._none())

    def _none(self) -> Amounts:
        return np.zeros((2, len(self.lengths)))

    def _sources(self, place: Place) -> tuple[list[Plain], list[Cluster]]:
        availability = self.solution.availability(place.stage)
        return availability.plain, availability.clusters

    def _repairs(self, place: Place) -> Amounts:
        total = self._none()
        if any(kind.repair_cost for kind in place.stage.kinds):
            plain, clusters = self._sources(place)
            total += sum(
                p.unit.kind.repair_cost * self._failures(p) for p in plain if p.unit.kind.repair_cost
            )
            total += sum(self._tally(cluster, REPAIRS) for cluster in clusters if cluster.chain.plant.billed)
        return place.copies * total

    def _failures(self, plain: Plain) -> Amounts:
        uptime = self.solution.integrate(plain.unit.chance, self.legs)
        failures = plain.unit.failure_rates * np.array([uptime.up, uptime.error])
        failures[0, 0] += plain.unit.kind.failure_probability
        return np.asarray(plain.count * failures)

    def _outages(self) -> Amounts:
        solution = self.solution
        if not solution.parts.is_whole:
            solution = Solution(solution.parts.whole, solution.timeline, solution.effort)
        (cluster,) = solution.availability(solution.places[0].stage).clusters
        return self._tally(cluster, OUTAGES)

    def _tally(self, cluster: Cluster, place: int) -> Amounts:
        course, track = cluster.course, cluster.course.track
        highest = max(flow.highest(TALLIES + place) for flow in track.flows.values()) or 1.0

        def share(moments: Moments) -> Chance:
            rates = course.read(moments, gauges=True)[:, TALLIES + place] / highest
            return Chance(rates, np.maximum(1 - rates, 0.0), 0 * rates)

        area = self.solution.integrate(share, self.legs)
        amounts = highest * area.up + track.tallied[:, place]
        # Every tally comes of a failure, or of an outage at a jump, and truncation can misplace only so many.
        events = cluster.highest_rate * self.lengths + cluster.units + len(course.pieces.durations)
        misplaced = course.omitted * cluster.units + (course.distance + cluster.truncation) * events
        return np.array(
            [amounts, highest * area.error + cluster.rounding * amounts + _weight(cluster, place) * misplaced]
        )


class SteadyAccounts(Accounts):
    """The same for a unit of time in the steady state, of which `chance` and `frequency` are known."""

    def __init__(self, solution: Solution, chance: Chance, frequency: Amounts) -> None:
        super().__init__(solution)
        self.lengths, self.uptime, self.frequency = np.ones(1), chance, frequency

    @functools.cached_property
    def output(self) -> Chance:
        """The long-run shares of the demand that are met and unmet."""
        return self.production.steady()

    @property
    def demands(self) -> Floats:
        """The demand in the only phase."""
        return self.production.demands[:1]

    def _sources(self, place: Place) -> tuple[list[Plain], list[Cluster]]:
        availability = self.solution.availability(place.stage, long_run=True).solve()
        return availability.plain, availability.clusters

    def _failures(self, plain: Plain) -> Amounts:
        return np.array([plain.count * plain.unit.failure_rates[0] * plain.unit.limit().up, [0.0]])

    def _outages(self) -> Amounts:
        return self.frequency

    def _tally(self, cluster: Cluster, place: int) -> Amounts:
        spread = cluster.steady()
        rate = spread.tallies[place] if len(spread.tallies) else 0.0
        quickest = cluster.highest_rate + cluster.units / cluster.longest_work
        return np.array(
            [[rate], [spread.rounding * rate + _weight(cluster, place) * spread.distance * quickest]]
        )


def _weight(cluster: Cluster, place: int) -> float:
    """Return the most that one failure adds to a tally."""
    return max(cluster.chain.plant.billed) if place == REPAIRS else 1.0
