"""Many runs of a network, and estimates from their pooled tallies.

The first runs are made one by one, in detail. Their length then sets the size of the blocks for the rest.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from rmtools.files.model import SimulatedModel
from rmtools.slam.kernel.state import Tally
from rmtools.slam.simulation.block import JOURNAL_LINES, Block, Simulator, Snapshot
from rmtools.stochastic.blocks import MOST_RUNS, block_size
from rmtools.stochastic.estimates import Measure, mean_estimate
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule

REPORTED_RUNS = 100
"""The most runs that a listing shows one by one."""
_SUMS = ("weight", "total", "squares", "count", "runs", "means", "mean_squares")
# With fewer runs than this, a narrow interval may be luck.
_LEAST_FOR_PRECISION = 10
# Most arrivals at nodes are much less work than the events for which blocks are usually sized.
_LIGHTNESS = 4


@dataclass
class Runs:
    """The pooled tallies of all runs, and those that were made in detail."""

    pool: Snapshot
    count: int = 0
    negative_times: int = 0
    detailed: list[Block] = field(default_factory=list)

    def tally(self, index: int) -> Tally:
        """Return one pooled tally."""
        return Tally(*self.pool.tallies[index].tolist())

    def estimate(self, index: int) -> Measure:
        """Return the mean of the runs' own means."""
        tally = self.tally(index)
        floor = 0.0 if tally.least >= 0 else -math.inf
        return mean_estimate(tally.means, tally.mean_squares, int(tally.runs), least=floor)

    def share(self, index: int) -> Measure:
        """Return the estimate of a tally that is a share, whose interval stops at 1."""
        mean = self.estimate(index)
        return mean if mean.high is None else replace(mean, high=min(mean.high, max(mean.value, 1.0)))

    def estimates(self, tallies: Sequence[int]) -> Iterator[Measure]:
        """Yield the estimate of each of these tallies."""
        return map(self.estimate, tallies)


def single_run(stages: Sequence[Simulator], runs: Runs, index: int) -> tuple[Simulator, Block]:
    """Return one run in detail, with its stage. A run that was not kept is made again."""
    stage = stages[min(index, len(stages) - 1)]
    return stage, runs.detailed[index] if index < len(runs.detailed) else stage.block(index, 1, detailed=True)


def pooled(earlier: Snapshot, later: Snapshot) -> Snapshot:
    """Return the snapshot of two sets of runs together."""
    tallies = later.tallies.copy()
    for name in _SUMS:
        tallies[name] += earlier.tallies[name]
    tallies["least"] = np.minimum(tallies["least"], earlier.tallies["least"])
    tallies["most"] = np.maximum(tallies["most"], earlier.tallies["most"])
    return later._replace(tallies=tallies, cells=earlier.cells + later.cells)


def replicate(
    stages: Sequence[Simulator],
    model: SimulatedModel,
    execution: Execution,
    detailed: int,
    headline: Sequence[int],
) -> Runs:
    """Make a model's runs, the first `detailed` of them one by one, and pool their tallies.

    Run i uses stage i, or the last. `model.precision` applies to the `headline` tallies.
    """
    rule = StoppingRule.of(model, _LEAST_FOR_PRECISION)
    wanted = rule.most_runs(len(stages))
    detailed = min(max(detailed, len(stages)), wanted)
    runs = None
    with closing(_blocks(stages, detailed, wanted, execution)) as blocks:
        for block in blocks:
            if runs is None:
                runs = Runs(block.pool)
            else:
                runs.pool = pooled(runs.pool, block.pool)
            runs.count += block.runs
            runs.negative_times += block.clock.negative_times
            if runs.count <= detailed:
                runs.detailed.append(block)
            execution.report(runs.count, None if wanted == MOST_RUNS else wanted)
            if rule.is_met(runs.estimates(headline), runs.count):
                break
    assert runs is not None
    return runs


def _blocks(
    stages: Sequence[Simulator], detailed: int, wanted: int, execution: Execution
) -> Generator[Block, None, None]:
    singles = ((stages[min(run, len(stages) - 1)], run, 1, True) for run in range(detailed))
    with closing(execution.map(_block, singles)) as blocks:
        for block in blocks:
            yield block
    if wanted > detailed:
        size = block_size((block.clock.events + len(block.pool.tallies)) / _LIGHTNESS)
        yield from execution.map(
            _block, ((stages[-1], *span, False) for span in _spans(detailed, wanted, size))
        )


def _spans(first: int, wanted: int, size: int) -> Iterator[tuple[int, int]]:
    """Yield each block's first run and size.

    Blocks start small, so that a stopping rule overshoots little.
    """
    while first < wanted:
        count = min(size, _LEAST_FOR_PRECISION + first // 4, wanted - first)
        yield first, count
        first += count


def _block(task: tuple[Simulator, int, int, bool]) -> Block:
    simulator, first, count, detailed = task
    return simulator.block(first, count, detailed=detailed)


def run_warnings(runs: Runs, model: SimulatedModel, headline: Sequence[int]) -> Iterator[str]:
    """Yield the warnings about what the runs met."""
    if runs.negative_times:
        yield f"{runs.negative_times} sampled or computed times were negative, and were taken as 0"
    if any(0 < len(block.journal) < block.clock.journal_lines for block in runs.detailed):
        yield f"the trace and the plots of a run stop after {JOURNAL_LINES} values"
    if any(len(block.summaries) < block.clock.summaries for block in runs.detailed):
        yield f"only the first {len(runs.detailed[0].summaries)} summaries within a run are printed"
    yield from StoppingRule.of(model).warnings(runs.estimates(headline), runs.count)
