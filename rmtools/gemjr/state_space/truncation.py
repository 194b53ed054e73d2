"""Keeps more of some chains' states until what they lose is small beside the answer."""

import contextlib
import math
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rmtools.gemjr.state_space.crews import Queued
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.markov.effort import Effort, TooLargeError

Answer = TypeVar("Answer")

_NEGLIGIBLE = 1e-21
_FINE, _FAIR = 5e-5, 9.5e-3
"""Where the tolerance is out of reach, the first of these shares of the answer is sought, or the second."""
_REACH = 600_000
"""The tolerance counts as out of reach if a chain that regenerates would need more states than this."""
_CHEAP, _CHEAP_GAIN = 3000, 1e-4
"""A chain of fewer states than this goes so much further than the tolerance."""


class Attempt(NamedTuple, Generic[Answer]):
    """An answer, with what each chain's truncation may have cost it."""

    answer: Answer
    scale: float
    """The chance of failure, against which the losses are judged."""
    losses: Sequence[float]


def refine(chains: Sequence[Exploration], solve: Callable[[], Attempt[Answer]], effort: Effort) -> Answer:
    """Solve, and grow the chains, until the tolerance is met or is seen to be out of reach."""
    attempt, growths = solve(), [_Growth(chain, effort, len(chains)) for chain in chains]
    # At a limit, the last answer stands with its bound.
    with contextlib.suppress(TooLargeError):
        while sum(map(_Growth.step, growths, attempt.losses, [attempt.scale] * len(chains))):
            attempt = solve()
    return attempt.answer


class _Growth:
    """One chain's sizes and losses so far, from which the size that it needs is extrapolated."""

    def __init__(self, chain: Exploration, effort: Effort, sharers: int) -> None:
        self.chain, self.effort, self.sharers = chain, effort, sharers
        self.queues = any(isinstance(shop, Queued) for shop in chain.plant.shops)
        """Each digit costs far more where the order of a queue is part of the state."""
        self.history: list[tuple[int, float]] = []

    def step(self, lost: float, scale: float) -> bool:
        """Grow the chain if it loses too much and may grow. Return whether it did."""
        chain, size = self.chain, self.chain.size
        share = self.effort.tolerance / self.sharers * (_CHEAP_GAIN if size < _CHEAP else 1)
        if lost <= (allowed := max(share * scale, _NEGLIGIBLE)) or chain.stopped:
            return False
        most, margin = math.inf, 0.8
        if self._out_of_reach(size, lost, share * (scale + lost)):
            fine, fair = (max(aim / self.sharers, share) for aim in (_FINE, _FAIR))
            allowed = scale * (
                fair if self.queues or self._out_of_reach(size, lost, fine * (scale + lost)) else fine
            )
            # The exploration keeps a margin of its own, which is enough where states are dear.
            margin = 1.15
            if lost <= allowed or size >= (most := chain.patience):
                chain.stopped = TooLargeError(f"far more Markov states than the {size:,} that were listed")
                return False
        self.history.append((size, lost))
        dropped = chain.dropped
        chain.tighten(max(margin * allowed / lost, 1e-6), most)
        return chain.size > size or chain.dropped < dropped or self.history[-2:-1] != [(size, lost)]

    def _out_of_reach(self, size: int, lost: float, allowed: float) -> bool:
        """Extrapolate the loss as a power of the size."""
        earlier = [point for point in self.history if point[0] * 4 <= size and point[0] > 0]
        if not earlier or size < _CHEAP or math.prod(n + 1 for n in self.chain.plant.layout.highest) < _REACH:
            return False
        smaller, more_lost = earlier[-1]
        slope = math.log(more_lost / lost) / math.log(size / smaller)
        hasty = self.chain.busy_period and not self.effort.insistent
        reach = _REACH / (1 + 2 * self.queues) if hasty else 20 * self.effort.states
        return slope * math.log(reach / size) < math.log(lost / allowed)
