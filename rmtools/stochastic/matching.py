"""Common random numbers for two different models: streams that go by name rather than by position."""

import hashlib
from collections.abc import Iterable

import numpy as np

from rmtools.jit.compiler import inlined
from rmtools.stochastic.arrays import Streams


def stream_keys(names: Iterable[tuple[str | int, ...]]) -> Streams:
    """Return a 64-bit hash of each stream's name, such as `("pump", 2)`, that is the same everywhere."""
    digests = (hashlib.blake2b(ascii(name).encode(), digest_size=8).digest() for name in names)
    return np.frombuffer(b"".join(digests), "<u8").astype(np.uint64)


@inlined
def match_streams(streams: Streams, keys: Streams) -> None:
    """After `start_streams`, move each stream to the place that its key gives. With no keys, do nothing."""
    origin = streams[0]
    for stream in range(len(keys)):
        streams[stream] = origin + keys[stream]
