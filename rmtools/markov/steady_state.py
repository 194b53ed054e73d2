"""Where a chain ends up, and how long it takes. Both reduce to the balance of an irreducible chain.

States are eliminated without subtraction (Grassmann, Taksar and Heyman), so the smallest keep their digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.generator import Rates, gather
from rmtools.markov.probability import EPSILON
from rmtools.stochastic.arrays import Flags, Floats, Integers

_SMALL = 400
_LARGEST_DENSE = 2000
_TINY = 1e-300
_ROUND = 8
_QUICK_ROUNDS = 100


class Balance(NamedTuple):
    """A stationary distribution."""

    probabilities: Floats
    error: float
    """Relative, and the same for every state."""


def limit(rates: Rates, start: Floats, effort: Effort) -> Balance:
    """Return the state probabilities after a very long time."""
    rates = rates.proper()
    classes, closed = _classes(rates)
    ends = np.flatnonzero(closed)
    shares, error = np.ones(1), 0.0
    if len(ends) > 1:
        visits, error = _restarted(rates, start, np.where(closed[classes], classes, -1), effort)
        shares = visits[rates.size :][ends] / visits[rates.size :][ends].sum()
    probabilities = np.zeros(rates.size)
    alone = np.bincount(classes)[ends] == 1
    members = np.empty(len(closed), int)
    members[classes] = np.arange(rates.size)
    probabilities[members[ends[alone]]] = shares[alone]
    for end, share in zip(ends[~alone], shares[~alone], strict=True):
        inside = _balance(_part(rates, classes == end), effort)
        probabilities[classes == end] = share * inside.probabilities
        error += inside.error
    return Balance(probabilities, 2 * error)


def mean_time(rates: Rates, start: Floats, goal: Flags, effort: Effort) -> tuple[float, float]:
    """Return the mean first-passage time to the goal, or infinity, with its relative error."""
    rates = rates._replace(values=np.where(goal[rates.sources], 0.0, rates.values)).proper()
    classes, closed = _classes(rates)
    if (closed[classes] & ~goal & rates.reached(np.flatnonzero(start))).any():
        return math.inf, 0.0
    visits, error = _restarted(rates, start, np.where(goal, 0, -1), effort)
    arrivals = float(visits[rates.size])
    return float(visits[: rates.size].sum()) / arrivals if arrivals > _TINY else math.inf, 2 * error


def _restarted(rates: Rates, start: Floats, ends: Integers, effort: Effort) -> Balance:
    """The chain that begins again at each end, by way of added states in which it spends a unit of time.

    `ends` numbers the end that each state belongs to, or is -1. The result has the states, then the ends.
    """
    count, first = int(ends.max()) + 1, np.flatnonzero(start)
    beginning = rates.size + count
    places = np.where(ends < 0, np.arange(rates.size), rates.size + ends)
    moving = ends[rates.sources] < 0
    whole = Rates(
        beginning + 1,
        np.concatenate(
            [rates.sources[moving], rates.size + np.arange(count), np.full(len(first), beginning)]
        ),
        np.concatenate([places[rates.targets[moving]], np.full(count, beginning), places[first]]),
        np.concatenate([rates.values[moving], np.ones(count), start[first]]),
    )
    reached = whole.reached(np.array([beginning]))
    inside, probabilities = _balance(_part(whole, reached), effort), np.zeros(whole.size)
    probabilities[reached] = inside.probabilities
    return Balance(probabilities[:-1], inside.error)


def _classes(rates: Rates) -> tuple[Integers, Flags]:
    """Return each state's communicating class, and which classes are closed."""
    from scipy.sparse.csgraph import connected_components

    count, classes = connected_components(rates.inward(), connection="strong")
    closed = np.ones(count, bool)
    leaving = classes[rates.sources]
    closed[leaving[leaving != classes[rates.targets]]] = False
    return classes, closed


def _part(rates: Rates, kept: Flags) -> Rates:
    """Return the chain on a set of states that it never leaves."""
    if kept.all():
        return rates
    places, inside = np.cumsum(kept) - 1, kept[rates.sources]
    sources, targets = places[rates.sources[inside]], places[rates.targets[inside]]
    return Rates(int(kept.sum()), sources, targets, rates.values[inside])


def _balance(rates: Rates, effort: Effort) -> Balance:
    rounding = 8 * EPSILON * rates.size
    if rates.size <= _SMALL:
        return Balance(_eliminate_dense(rates.dense()), rounding)
    # Most chains of repairs settle quickly. Most of the rest are long and thin, which suits elimination.
    if balance := _iterate(rates, effort, _QUICK_ROUNDS):
        return balance
    try:
        return Balance(_eliminate_sparse(rates.inward().T.tocsr(), effort), rounding)
    except TooLargeError:
        if balance := _iterate(rates, effort, math.inf):
            return balance
        raise


def _iterate(rates: Rates, effort: Effort, rounds: float) -> Balance | None:
    """Follow the jumps and not the clock, so that stiff rates do no harm. None if that does not settle."""
    exits = rates.exits()
    jumps = rates._replace(values=0.75 * rates.values / exits[rates.sources]).inward()
    visits, change = gather(np.zeros(1, int), np.ones(1), rates.size), math.inf
    for _ in range(int(min(rounds, effort.products / _ROUND / (jumps.nnz + 10_000)))):
        earlier, last_change = visits, change
        for _ in range(_ROUND):
            visits = jumps @ visits + 0.25 * visits
        change = float((abs(visits - earlier) / (visits + 1e-200)).max())
        error = change / (1 - change / last_change) if change < last_change else math.inf
        if error < effort.tolerance / 1000:
            times = visits / exits
            return Balance(times / times.sum(), error + 64 * EPSILON)
    return None


def _eliminate_dense(matrix: Floats) -> Floats:
    size = len(matrix)
    exits, weights = np.ones(size), np.ones(size)
    for state in range(size - 1, 0, -1):
        exits[state] = max(matrix[state, :state].sum(), _TINY)
        matrix[:state, :state] += np.outer(matrix[:state, state], matrix[state, :state] / exits[state])
    for state in range(1, size):
        inflow = weights[:state] @ matrix[:state, state]
        weights[:state] *= exits[state] / (inflow + exits[state])
        weights[state] = inflow / (inflow + exits[state])
    return weights / float(weights.sum())


def _eliminate_sparse(matrix: Any, effort: Effort) -> Floats:
    """Take out, round by round, the states with fewer links than any of their neighbours."""
    from scipy.sparse import diags_array

    rounds, work, original = [], 0.0, matrix.shape[0]
    while (size := matrix.shape[0]) > _SMALL and (size > _LARGEST_DENSE or matrix.nnz < size * size / 20):
        if (work := work + 500 * matrix.nnz) > effort.products:
            raise TooLargeError(f"the steady state of a slowly mixing chain of {original:,} states")
        links = (matrix + matrix.T).tocsr()
        # The fraction breaks ties in no order, or a long line of states would lose only one at a time.
        ranks = np.diff(links.indptr) + np.arange(size) * math.sqrt(2) % 1
        taken = np.ones(size, bool)
        rows, columns = links.nonzero()
        taken[rows[ranks[rows] > ranks[columns]]] = False
        exits = np.maximum(matrix[taken].sum(axis=1), _TINY)
        kept = matrix[~taken]
        inward = kept[:, taken]
        matrix = kept[:, ~taken] + inward @ (diags_array(1 / exits) @ matrix[taken][:, ~taken])
        matrix = (matrix - diags_array(matrix.diagonal())).tocsr()
        rounds.append((taken, inward, exits))
    weights = _eliminate_dense(matrix.toarray())
    for taken, inward, exits in reversed(rounds):
        wider = np.empty(len(taken))
        wider[~taken], wider[taken] = weights, weights @ inward / exits
        weights = wider / wider.sum()
    return weights
