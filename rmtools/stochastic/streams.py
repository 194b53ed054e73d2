"""Random streams whose bits are pinned here, so that no library release can change a result.

A stream is SplitMix64 (Steele, Lea and Flood, 2014), started from a hash of (seed, run, stream). Any run can
therefore be made alone, on any core, and two models run with one seed share their random numbers.
"""

import numpy as np

from rmtools.jit.compiler import inlined
from rmtools.stochastic.arrays import Streams

LEHMER_MODULUS = 2**31 - 1
_LEHMER_MULTIPLIER = 16807
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


def new_streams(count: int) -> Streams:
    """Return room for so many streams."""
    return np.zeros(count, np.uint64)


@inlined
def _mix(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def _branch(word: np.uint64, number: int) -> np.uint64:
    return _mix(word + np.uint64(number + 1) * _GOLDEN_GAMMA)


@inlined
def start_streams(streams: Streams, seed: int, run: int) -> None:
    """Set every stream to its beginning for this run."""
    root = _branch(_branch(np.uint64(0), seed), run)
    for stream in range(len(streams)):
        streams[stream] = _branch(root, stream)


@inlined
def uniform(streams: Streams, stream: int) -> float:
    """Return the stream's next number, strictly between 0 and 1."""
    streams[stream] += _GOLDEN_GAMMA
    return (float(np.int64(_mix(streams[stream]) >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def lehmer(streams: Streams, stream: int) -> float:
    """Return the next number of Lehmer's generator. The stream must hold a seed from 1 to 2^31 - 2."""
    streams[stream] = streams[stream] * np.uint64(_LEHMER_MULTIPLIER) % np.uint64(LEHMER_MODULUS)
    return float(np.int64(streams[stream])) / LEHMER_MODULUS
