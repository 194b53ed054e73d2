"""Repair shops with a limited number of benches, which take their jobs first come, first served.

Jobs are offered in order of arrival, so each can be told at once when it will end, and a queue costs no event
(the recursion of Kiefer and Wolfowitz). One array holds the time at which each bench is next free, and each
shop's stretch of it is a binary heap.
"""

from rmtools.jit.compiler import inlined
from rmtools.jit.records import Record
from rmtools.stochastic.arrays import Floats


class Shop(Record):
    """Where a shop's benches are in the array of all benches. Items that share a shop have equal records."""

    first_bench: int
    benches: int
    """0 if the shop has no limit."""


@inlined
def open_benches(free_at: Floats) -> None:
    """Make every bench free at time 0."""
    for bench in range(len(free_at)):
        free_at[bench] = 0.0


@inlined
def next_free(shop: Shop, free_at: Floats, now: float) -> float:
    """Return the time at which a job that arrives now can start."""
    return max(float(free_at[shop.first_bench]), now) if shop.benches else now


@inlined
def occupy_bench(shop: Shop, free_at: Floats, until: float) -> None:
    """Keep the bench that is free first busy until a time. A shop without a limit needs none."""
    first, place = shop.first_bench, 0
    while 2 * place + 1 < shop.benches:
        child = 2 * place + 1
        if child + 1 < shop.benches:
            child += free_at[first + child + 1] < free_at[first + child]
        if until <= free_at[first + child]:
            break
        free_at[first + place], place = free_at[first + child], child
    if shop.benches:
        free_at[first + place] = until
