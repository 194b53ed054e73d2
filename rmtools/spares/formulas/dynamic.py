"""Pipelines through surges and cuts, by the time-dependent form of Palm's theorem, as in Dyna-METRIC.

The units in repair or on the way at time t are Poisson, with the mean of the earlier demands that have not
yet come back. To them is added a share of the supplier's backorders one shipping time earlier, and of the
SRUs' backorders one repair time earlier. The sum is fitted as in METRIC or VARI-METRIC, on a grid of times.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmtools.spares import timetable
from rmtools.spares.flows import surged, time_laws
from rmtools.spares.formulas.evaluation import Evaluation
from rmtools.spares.formulas.families import Families, find_families
from rmtools.spares.formulas.pipelines import shortage_moments
from rmtools.spares.formulas.residence import Delays, Residence
from rmtools.spares.network import Network, share_of
from rmtools.spares.schema import SparesSchema
from rmtools.stochastic.arrays import Floats, Integers

_LEAST_STEPS = 300
_INSTANT = 1e-7
"""As a share of the duration. The grid has a time this long after each jump."""
_TRACE = 1e-9


class Series(NamedTuple):
    """One item at one site, in several cases. Cases that cannot differ share a row of the figures."""

    row: Integers
    """By case."""
    item: Integers
    """By row. The figures are by row and time."""
    mean: Floats
    variance: Floats
    backorders: Floats
    excess_variance: Floats
    fill_rate: Floats
    protection: Floats
    local_ebo: Floats
    """The EBO that hold up the site's own systems, or its repairs of the assembly."""

    def take(self, cases: Integers) -> "Series":
        """Return these cases."""
        return self._replace(row=self.row[cases])


@dataclass(frozen=True)
class History:
    """What a stock achieves at each of the `times`. The arrays are by time and site."""

    dynamics: "Dynamics"
    stock: Integers
    system_ebo: Floats
    site_availability: Floats
    demand: Floats
    filled: Floats
    """The rate of the systems' demands, and of those met from the shelf."""
    mean: Evaluation
    """The figures of each item at each site, averaged over the duration."""
    least_protection: Floats
    """By item and site, at the end of its worst period."""

    @property
    def backorders(self) -> Floats:
        """The EBO that keep systems down, by time."""
        return np.asarray(self.system_ebo.sum(axis=1))

    @property
    def availability(self) -> Floats:
        """The share of all systems that lack nothing, by time."""
        return self.dynamics.network.fleet_mean(self.site_availability)

    @property
    def worst_period(self) -> int:
        """The first period that ends with the least availability, and then with the most backorders."""
        ends = self.dynamics.ends
        # A plateau is level only up to rounding, which must not choose the day.
        return int(np.lexsort((-self.backorders[ends].round(9), self.availability[ends].round(10)))[0])

    @property
    def fill_rate(self) -> Floats:
        """The share of the systems' demands met from the shelf, by time; NaN while there are none."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.filled.sum(axis=1) / self.demand.sum(axis=1))


class Dynamics:
    """A model's surges and cuts, laid on a grid of times. The network has a column for each single site."""

    def __init__(self, model: SparesSchema, network: Network, method: str) -> None:
        self.network, self.has_variance = network, method != "metric"
        entries, entry = list(model.sites), network.sites.entry
        starts = timetable.surge_factors(model, entries[0])[0]
        factors = np.array([timetable.surge_factors(model, name)[1] for name in entries]).T[:, entry]
        self._factors = np.vstack([np.full(len(entry), float(model.start == "steady")), factors])
        cuts = [timetable.cut_windows(model, name) for name in entries]
        self._cuts = [cuts[number] for number in entry]
        self.edges = timetable.periods(model)
        marks = [*starts, *(mark for own in cuts for cut in own for mark in cut)]
        # A period that ends with a cut must not, by rounding, end just after it.
        for mark in marks:
            self.edges[np.isclose(self.edges, mark, rtol=1e-12, atol=0)] = mark
        self.times = _grid(self.edges, marks)
        self.ends = np.searchsorted(self.times, self.edges[1:])
        """The positions in `times` of the ends of the periods."""
        self._segment = np.searchsorted(starts, self.times)
        self.factors = self._factors[self._segment]
        """By time and site, what multiplies the systems' demands just before that time."""
        laws = time_laws(model)
        self._repair_laws, self._ship_laws = laws.repair[:, entry], laws.ship[:, entry]
        self._residence = Residence(laws.laws, self.times, starts)
        self._elapsed = np.clip(self.times - starts[:, None], 0.0, np.diff(starts, append=np.inf)[:, None])
        segments = [surged(network, factors) for factors in self._factors]
        self._demand = np.array([segment.demand for segment in segments])
        self._local_demand = np.array([segment.local_demand for segment in segments])

    def period_means(self, values: Floats) -> Floats:
        """Return the mean over each period of values that are by time along their first axis."""
        areas = (values[1:] + values[:-1]).T / 2 * np.diff(self.times)
        return np.asarray(
            (np.add.reduceat(areas, np.append(0, self.ends[:-1]), axis=-1) / np.diff(self.edges)).T
        )

    @cached_property
    def weights(self) -> Floats:
        """The weight of each time in a mean over the duration, by the trapezoidal rule."""
        steps = np.diff(self.times) / self.times[-1] / 2
        return np.asarray(np.append(steps, 0.0) + np.append(0.0, steps))

    def follow(self, stock: Integers, weights: Floats | None = None) -> History:
        """Return what a stock achieves over time. `weights` replace those of the mean over the duration."""
        network, weights = self.network, self.weights if weights is None else weights
        by_time = np.zeros((3, len(self.times), len(network.sites.names)))
        by_item = np.zeros((7, *stock.shape))
        for site, series in self._walk(stock):
            items, asked = series.item, self._demand[:, series.item, site][self._segment].T * weights
            # Demands come faster in a surge, so the fill rate is averaged over demands and not over time.
            fill_rate = share_of((asked * series.fill_rate).sum(axis=1), asked.sum(axis=1))
            means = (series.mean, series.variance, series.backorders, series.protection, series.local_ebo)
            by_item[:5, items, site] = [(figure * weights).sum(axis=1) for figure in means]
            by_item[5:, items, site] = fill_rate, series.protection[:, self.ends].min(axis=1)
            if network.inside[items[0]] < 0:
                logs = network.log_availability(items, series.local_ebo, site)
                filled = network.local_demand[items, site, None] * series.fill_rate * self.factors[:, site]
                by_time[:, :, site] += [figure.sum(axis=0) for figure in (series.local_ebo, logs, filled)]
        mean, variance, backorders, protection, local_ebo, fill_rate, least_protection = by_item
        system_ebo = local_ebo * (network.inside < 0)[:, None]
        return History(
            self,
            stock,
            system_ebo=by_time[0],
            site_availability=np.exp(by_time[1]),
            demand=network.system_demand.sum(axis=0) * self.factors,
            filled=by_time[2],
            mean=Evaluation(network, stock, mean, variance, backorders, fill_rate, protection, system_ebo),
            least_protection=least_protection,
        )

    @cached_property
    def peak(self) -> Network:
        """A steady network whose pipelines are each as long as they ever get at the end of a period."""
        network = surged(self.network, self._factors.max(axis=0))
        longest = np.zeros_like(network.demand)
        for families in self._batches():
            items = families.members.ravel()
            for site in range(longest.shape[1]):
                longest[items, site] = self._own(items, site)[:, self.ends].max(axis=1)
        time = np.divide(longest, network.demand, out=np.zeros_like(longest), where=network.demand > 0)
        return replace(network, repair_time=time, ship_time=time)

    @cached_property
    def unstocked_pipeline(self) -> Floats:
        """The largest mean of each pipeline with no stock anywhere, by item and site."""
        longest = np.zeros_like(self.network.demand)
        for site, series in self._walk(np.zeros(longest.shape, np.int64)):
            longest[series.item, site] = series.mean.max(axis=1)
        return longest

    def _batches(self) -> Iterator[Families]:
        copies = len(self._factors) + 4 * len(self.network.sites.names)
        for families in find_families(self.network):
            yield from families.batches(
                np.full(len(families), len(self.times) * copies * len(families.shape))
            )

    def _walk(self, stock: Integers) -> Iterator[tuple[int, Series]]:
        sites = self.network.sites
        for families in self._batches():
            found: dict[int, list[Series]] = {-1: []}
            for site in sites.top_down:
                above, every = found[int(sites.supplier[site])], np.arange(len(families))
                found[site] = self.at_site(families, site, every, stock[families.members, site], above)
                yield from ((site, series) for series in found[site])

    def at_site(
        self,
        families: Families,
        site: int,
        family: Integers,
        stock: Integers,
        above: Sequence[Series],
        times: Integers | None = None,
    ) -> list[Series]:
        """Return each member's series at a site, in cases with this `stock`, which is by case and member.

        `above` are the same cases at the supplier. The LRU is worked out only at `times`, if they are given.
        """
        here: list[Series] = []
        for member, parts in enumerate(families.shape):
            inputs = [*above[member : member + 1], *(here[part] for part in parts)]
            first, pipeline = _distinct(family, *(series.row for series in inputs))
            items, owner = families.members[:, member], family[first]
            shown = times if times is not None and member == len(families.shape) - 1 else slice(None)
            waits = [self._wait_for_parts(here[part], site) for part in parts]
            if above:
                waits.insert(0, self._wait_for_supplier(above[member], site))
            mean = self._own(items, site)[:, shown][owner]
            excess = np.zeros_like(mean)
            for series, (waiting, variance) in zip(inputs, waits, strict=True):
                mean += waiting[:, shown][series.row[first]]
                excess += variance[:, shown][series.row[first]] * self.has_variance
            first, row = _distinct(pipeline, stock[:, member])
            mean, excess, held = mean[pipeline[first]], excess[pipeline[first]], stock[first, member]
            moments = shortage_moments(mean.ravel(), excess.ravel(), held.repeat(mean.shape[1]))
            backorders, spread, fill_rate, protection = moments.reshape(-1, *mean.shape)
            local = self._share(items, site, self._local_demand[:, items, site])[:, shown][family[first]]
            figures = mean, mean + excess, backorders, spread, fill_rate, protection, local * backorders
            here.append(Series(row, items[family[first]], *figures))
        return here

    def _delays(self, items: Integers, site: int) -> tuple[Delays, Delays]:
        network = self.network
        return (
            Delays(network.repair_time[items, site], self._repair_laws[items, site]),
            Delays(network.ship_time[items, site], self._ship_laws[items, site]),
        )

    def _stays(self, items: Integers, site: int) -> tuple[Floats, Floats]:
        """Return the units in repair, and on the way, for a unit rate of demand in each segment."""
        repaired = self.network.repair_share[items, site, None]
        in_repair, on_way = map(self._residence.by_segment, self._delays(items, site))
        return repaired * in_repair, (1 - repaired) * on_way

    def _own(self, items: Integers, site: int) -> Floats:
        """Return the mean number in repair or on the way, if nothing ever waits for a spare."""
        demand = self._demand[:, items, site, None]
        in_repair, on_way = ((demand * stay).sum(axis=0) for stay in self._stays(items, site))
        if self._cuts[site]:
            sent = 1 - self.network.repair_share[items, site, None]
            ordered = sent * (demand[1:] * self._elapsed[:, None]).sum(axis=0)
            on_way = self._held(on_way - ordered, site) + ordered
        return np.asarray(in_repair + on_way)

    def _held(self, values: Floats, site: int) -> Floats:
        """Return values by row and time that stay, through each cut, as they were at its start."""
        source = np.arange(len(self.times))
        for start, end in self._cuts[site]:
            source[(start < self.times) & (self.times <= end)] = np.searchsorted(self.times, start)
        return values[:, source]

    def _share(self, items: Integers, site: int, part: Floats) -> Floats:
        """Return the share of a site's pipeline that came from a part of its demand, given by segment."""
        demand = self._demand[:, items, site]
        if (part == demand).all() or not part.any():
            return np.full((len(items), len(self.times)), float(part.any()))
        # Backorders can outlast the site's own pipeline, and are then shared as all earlier demands were.
        history = np.vstack([np.ones(len(self.times)), self._elapsed / self.times[-1]])[:, None]
        stays = np.add(*self._stays(items, site)) + _TRACE * self.times[-1] * history
        return share_of((part[..., None] * stays).sum(axis=0), (demand[..., None] * stays).sum(axis=0))

    def _wait_for_supplier(self, supplier: Series, site: int) -> tuple[Floats, Floats]:
        items, row = np.unique(supplier.item, return_inverse=True)
        sent = self._demand[:, items, site] * (1 - self.network.repair_share[items, site])
        share = self._share(items, int(self.network.sites.supplier[site]), sent)[row]
        waiting, variance = self._lagged(supplier, share, self._delays(supplier.item, site)[1])
        return self._held(waiting, site), self._held(variance, site)

    def _wait_for_parts(self, part: Series, site: int) -> tuple[Floats, Floats]:
        share = share_of(part.local_ebo, part.backorders)
        return self._lagged(part, share, self._delays(self.network.inside[part.item], site)[0])

    def _lagged(self, series: Series, share: Floats, delays: Delays) -> tuple[Floats, Floats]:
        """Return the mean and the excess variance of a binomial share of backorders, one delay earlier."""
        lagged = self._residence.lagged
        return lagged(share * series.backorders, delays), lagged(share**2 * series.excess_variance, delays)


def evaluate_over_time(model: SparesSchema, network: Network, stock: Integers, method: str) -> History:
    """Return what a stock achieves through the model's surges and cuts. The network is `one_by_one`."""
    return Dynamics(model, network, method).follow(stock)


def _grid(edges: Floats, marks: list[float]) -> Floats:
    """Return the edges of the periods, enough times between them, and both sides of each mark."""
    end, parts = edges[-1], math.ceil(_LEAST_STEPS / (len(edges) - 1))
    between = edges[:-1, None] + np.diff(edges)[:, None] * np.arange(parts) / parts
    jumps = np.array([mark for mark in marks if mark < end])
    return np.unique(np.concatenate([between.ravel(), [end], jumps, np.minimum(jumps + _INSTANT * end, end)]))


def _distinct(*keys: Integers) -> tuple[Integers, Integers]:
    """Return the first case with each distinct combination of keys, and each case's combination."""
    number = first = np.zeros_like(keys[0])
    for key in keys:
        _, first, number = np.unique(number * (key.max() + 1) + key, return_index=True, return_inverse=True)
    return first, number
