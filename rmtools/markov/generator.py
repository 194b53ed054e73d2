"""A Markov chain as a list of transitions."""

from typing import Any, NamedTuple

import numpy as np

from rmtools.markov.numbering import Numbers
from rmtools.stochastic.arrays import Flags, Floats

_SWEEPS = 12


class Rates(NamedTuple):
    """A generator without its diagonal, in coordinate form."""

    size: int
    sources: Numbers
    targets: Numbers
    values: Floats

    def proper(self) -> "Rates":
        """Return the chain without the transitions that change nothing."""
        moving = (self.sources != self.targets) & (self.values > 0)
        return self if moving.all() else Rates(self.size, *(part[moving] for part in self[1:]))

    def exits(self) -> Floats:
        """Return the total rate out of each state."""
        return gather(self.sources, self.values, self.size)

    def dense(self) -> Floats:
        """Return a matrix with a row for each source."""
        cells = self.sources * self.size + self.targets
        return gather(cells, self.values, self.size**2).reshape(self.size, self.size)

    def inward(self, rows: int | None = None) -> Any:
        """Return a sparse matrix with a row for each target."""
        from scipy.sparse import csr_array

        places = self.targets.astype(np.int32, copy=False), self.sources.astype(np.int32, copy=False)
        return csr_array((self.values, places), shape=(rows or self.size, self.size))

    def reached(self, first: Numbers) -> Flags:
        """Return the states that some states lead to."""
        # Most chains are shallow, and a few sweeps cost less than importing SciPy's graph routines.
        reached = np.isin(np.arange(self.size), first)
        for _ in range(_SWEEPS):
            if not len(new := self.targets[reached[self.sources] > reached[self.targets]]):
                return reached
            reached[new] = True
        from scipy.sparse.csgraph import dijkstra

        return np.asarray(
            np.isfinite(dijkstra(self.inward().T, indices=first, unweighted=True, min_only=True))
        )


def gather(places: Numbers, values: Floats, size: int) -> Floats:
    """Return the sum of the values at each place."""
    return np.bincount(places, values, size).astype(float, copy=False)
