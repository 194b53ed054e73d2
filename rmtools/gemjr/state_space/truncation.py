"""Keeps more of some chains' states until what they lose is small beside the answer."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.markov.effort import Effort, TooLargeError

Answer = TypeVar("Answer")

_NEGLIGIBLE = 1e-21
_USABLE = 0.1
"""Where a limit stops the work, an answer whose relative error is below this is given with its bound."""
_CHEAP, _CHEAP_GAIN = 3000, 1e-4
"""A chain of fewer states than this goes so much further than the tolerance."""


class Attempt(NamedTuple, Generic[Answer]):
    answer: Answer
    scale: float
    """The chance of failure, against which the losses are judged."""
    losses: Sequence[float]


def refine(chains: Sequence[Exploration], solve: Callable[[], Attempt[Answer]], effort: Effort) -> Answer:
    attempt = solve()
    try:
        while lacking := _lacking(chains, attempt, effort):
            for chain, factor in lacking:
                chain.tighten(max(0.8 * factor, 1e-6))
            attempt = solve()
        refusal = next((chain.stopped for chain in chains if chain.stopped), None)
    except TooLargeError as error:
        refusal = error
    if refusal and sum(attempt.losses) > _USABLE * attempt.scale + 1e-12:
        raise refusal
    return attempt.answer


def _lacking(
    chains: Sequence[Exploration], attempt: Attempt[Answer], effort: Effort
) -> list[tuple[Exploration, float]]:
    """The chains that lose too much and can grow, each with the share of its loss that it may keep."""
    lacking = []
    for chain, lost in zip(chains, attempt.losses, strict=True):
        share = effort.tolerance / len(chains) * (_CHEAP_GAIN if chain.size < _CHEAP else 1)
        if lost > (allowed := max(share * attempt.scale, _NEGLIGIBLE)) and not chain.stopped:
            lacking.append((chain, allowed / lost))
    return lacking
