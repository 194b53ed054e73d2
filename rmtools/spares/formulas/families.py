"""A line-replaceable unit (LRU), with all the SRUs inside it, is a family. No family affects another.

Families of one shape are worked on together, as the rows of one array, so that the cost in Python depends on
the number of sites and shapes and not on the number of items.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rmtools.files.errors import InputError
from rmtools.spares.formulas.pipelines import Fit, Pipelines, Shortage, build_pipelines
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Floats, Integers

MOST_EXACT_UNITS = 50_000
"""Convolution takes time as the square of a pipeline's length."""
_TERMS_PER_BATCH = 3e6

Shape = tuple[tuple[int, ...], ...]
"""For each member of a family, the members directly inside it. They come before it, and the LRU last."""
_ALONE: Shape = ((),)


@dataclass(frozen=True)
class Families:
    """Families of one shape."""

    network: Network
    shape: Shape
    members: Integers
    """The items, by family and member."""

    def __len__(self) -> int:
        return len(self.members)

    @property
    def tops(self) -> Integers:
        """Each family's LRU."""
        return self.members[:, -1]

    @property
    def longest_pipeline(self) -> Floats:
        """Each family's largest mean pipeline, with no stock."""
        return np.asarray(self.network.unstocked_pipeline[self.tops].max(axis=1))

    def batches(self, terms: Floats) -> Iterator["Families"]:
        """Yield runs of families that fit in memory, given roughly how many terms each needs."""
        batch = np.cumsum(terms) // _TERMS_PER_BATCH
        for members in np.split(self.members, np.flatnonzero(np.diff(batch)) + 1):
            yield replace(self, members=members)

    def pipelines(
        self, family: Integers, site: int, earlier: Sequence[Shortage], supplier: Shortage | None, fit: Fit
    ) -> Pipelines:
        """Return the pipelines of the next member at a site, in cases that each belong to a `family`.

        `earlier` are the shortages here of the members before it; `supplier` is its own at the supplier.
        """
        network, member = self.network, len(earlier)
        items = self.members[family, member]
        waits = [
            (earlier[part], network.local_share[self.members[family, part], site])
            for part in self.shape[member]
        ]
        if supplier:
            waits.append((supplier, network.supplier_share[items, site]))
        if fit.method == "exact":
            self._check_exact(items, site)
        return build_pipelines(network.own_pipeline[items, site], waits, fit)

    def shortages(self, family: Integers, stock: Integers, fit: Fit) -> dict[int, list[Shortage]]:
        """Return the shortages by site and member, for cases whose `stock` is by case, site and member."""
        sites, rows = self.network.sites, np.arange(len(family))
        found: dict[int, list[Shortage]] = {}
        first_alike: dict[tuple[int, int], int] = {}
        for site in sites.top_down:
            here = found[site] = []
            above = found.get(supplier := int(sites.supplier[site]))
            twin = first_alike.setdefault((supplier, int(sites.entry[site])), site)
            for member, parts in enumerate(self.shape):
                # Like sites under one supplier have the same pipeline, unless it waits for their own SRUs.
                if twin != site and not parts:
                    pipelines = found[twin][member].pipelines
                else:
                    pipelines = self.pipelines(family, site, here, above[member] if above else None, fit)
                here.append(Shortage(pipelines, rows, stock[:, site, member]))
        return found

    def _check_exact(self, items: Integers, site: int) -> None:
        lengths = self.network.unstocked_pipeline[items, site]
        if len(items) and lengths.max() > MOST_EXACT_UNITS:
            message = f"the exact method takes pipelines of up to {MOST_EXACT_UNITS:,} units; use vari-metric"
            raise InputError.of(message, ("items", self.network.items[items[lengths.argmax()]]))


def find_families(network: Network) -> list[Families]:
    """Return the families of a network, grouped by shape."""
    parts: dict[int, list[int]] = {}
    for item, assembly in enumerate(network.inside.tolist()):
        parts.setdefault(assembly, []).append(item)

    def add(item: int, members: list[int], shape: list[tuple[int, ...]]) -> int:
        shape.append(tuple(add(part, members, shape) for part in parts[item]) if item in parts else ())
        members.append(item)
        return len(members) - 1

    by_shape: dict[Shape, list[int]] = {}
    for top in parts[-1]:
        if top not in parts:
            by_shape.setdefault(_ALONE, []).append(top)
            continue
        members: list[int] = []
        shape: list[tuple[int, ...]] = []
        add(top, members, shape)
        by_shape.setdefault(tuple(shape), []).extend(members)
    return [
        Families(network, shape, np.array(members).reshape(-1, len(shape)))
        for shape, members in by_shape.items()
    ]
