"""One block of runs: give a program's tables their state, call a kernel, and read what it leaves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.jit.records import blank_table
from rmtools.slam.kernel import state
from rmtools.slam.kernel.records import pack, single, unpack
from rmtools.slam.kernel.state import UNLIMITED, Clock, Duty, Entry, Simulation, Status, Tally
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.failures import failure
from rmtools.slam.simulation.reachability import can_never_end
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.streams import new_streams

Driver = Callable[[Simulation, int, int], Any]
"""Makes so many runs from a first, stopping at a mistake. What it returns is kept as `Block.extra`."""

JOURNAL_LINES = 200_000
_MOST_SUMMARIES = 100
# In numbers: these keep the entities' attributes, and one run's summaries, to a share of a small machine.
_ROOM_FOR_ATTRIBUTES = 2**25
_ROOM_FOR_SUMMARIES = 2**18
_TALLY_SIZE = len(vars(Tally()))


class Snapshot(NamedTuple):
    """All that a summary report shows."""

    time: float
    cleared_at: float
    tallies: Any
    cells: Floats


@dataclass
class Block:
    """What some consecutive runs left."""

    runs: int
    clock: Clock
    """As its last run left it."""
    pool: Snapshot
    extra: Any = None
    summaries: list[Snapshot] = field(default_factory=list)
    journal: Any = None
    """These two are kept only for a run made in detail."""

    def entries(self) -> list[Entry]:
        """Return the lines of its journal."""
        return [] if self.journal is None else unpack(Entry, self.journal)


class Simulator:
    """A program packed once for any number of blocks. It pickles, for a cluster."""

    def __init__(self, program: Program, driver: Driver) -> None:
        self.program, self.driver = program, driver
        self._tables = {
            "nodes": pack(state.Node, program.nodes),
            "activities": pack(state.Activity, program.activities),
            "resources": pack(state.Resource, program.resources),
            "chains": pack(state.Chain, program.chains),
            "starts": pack(state.Start, program.starts),
            "monitors": pack(state.Monitor, program.monitors),
            "instructions": pack(state.Instruction, program.code.instructions),
            "stream_plans": pack(state.Stream, program.streams),
            "tallies": pack(Tally, program.statistics.tallies),
        }

    def block(self, first: int, count: int, *, detailed: bool = False) -> Block:
        """Make `count` runs from the run `first`. With `detailed`, keep the journal and the summaries."""
        most = min(
            limits.ENTITIES,
            _ROOM_FOR_ATTRIBUTES // (self.program.attributes + 1 + 4 * len(self.program.ledgers)),
        )
        rows, start = 1024, self.program.clock
        while True:
            sim = self._simulation(start, min(rows, most), first, detailed)
            extra = self.driver(sim, first, count)
            (clock,) = unpack(Clock, sim.clock)
            if clock.status == Status.FINISHED:
                break
            # A kernel can neither allocate nor resume, but the same runs made again give the same numbers.
            if clock.status == Status.NO_ROOM and rows < most:
                rows *= 16
            elif clock.status == Status.IN_DOUBT and not can_never_end(self.program, sim, clock):
                start = replace(start, doubt_after=UNLIMITED)
            else:
                raise failure(self.program, clock)
        block = Block(
            count, clock, Snapshot(clock.now, clock.cleared_at, sim.pooled, sim.pooled_cells), extra
        )
        block.journal = np.asarray(sim.journal)[: clock.journal_lines].copy()
        tallies = np.asarray(sim.summary_tallies).reshape(len(sim.summary_times), len(sim.tallies))
        for slot, (time, cleared_at) in enumerate(sim.summary_times[: clock.summaries].tolist()):
            block.summaries.append(Snapshot(time, cleared_at, tallies[slot], sim.summary_cells[slot]))
        return block

    def _simulation(self, clock: Clock, rows: int, run: int, detailed: bool) -> Simulation:
        program = self.program
        copies: dict[str, Any] = {name: table.copy() for name, table in self._tables.items()}
        tallies, cells = len(program.statistics.tallies), program.statistics.cells
        duties = {monitor.duty for monitor in program.monitors} if detailed else set()
        traced = detailed and run == program.stage and program.net.trace is not None
        summaries = min(_MOST_SUMMARIES, 1 + _ROOM_FOR_SUMMARIES // (1 + cells + _TALLY_SIZE * tallies))
        summaries *= Duty.SUMMARY in duties
        return Simulation(
            clock=single(clock if traced else replace(clock, trace_from=math.inf)),
            links=np.array(program.links, np.int64),
            initial_memory=np.array(program.code.memory, float),
            memory=np.zeros(len(program.code.memory)),
            streams=new_streams(len(program.streams)),
            entities=blank_table(state.Entity, rows),
            holdings=blank_table(state.Holding, rows * len(program.ledgers)),
            attributes=np.zeros((rows, program.attributes + 1)),
            calendar=new_calendar(rows),
            agenda=new_calendar(rows),
            cells=np.zeros(cells),
            pooled=copies["tallies"].copy(),
            pooled_cells=np.zeros(cells),
            journal=blank_table(Entry, JOURNAL_LINES if traced or Duty.SAMPLE in duties else 0),
            summary_times=np.zeros((summaries, 2)),
            summary_tallies=blank_table(Tally, summaries * tallies),
            summary_cells=np.zeros((summaries, cells)),
            **copies,
        )
