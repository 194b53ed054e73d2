"""The kernel for a network that needs no events of anyone else's."""

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import kernel
from rmtools.slam.kernel.loop import advance, begin_run, end_run
from rmtools.slam.kernel.state import Simulation


@kernel
def _simulate(tables: Simulation, first: int, count: int) -> None:
    sim = by_reference(tables)
    for run in range(first, first + count):
        begin_run(sim, run)
        advance(sim)
        if not end_run(sim):
            return


def drive(tables: Simulation, first: int, count: int) -> None:
    """Make some runs. A cluster's workers import this plain function instead of unpickling a kernel."""
    _simulate(tables, first, count)
