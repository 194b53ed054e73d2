"""Version 1's simulation: aircraft land, one after another, until enough of them have failed."""

import functools
import math
from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.rtdm.kernel.failures import (
    FAILURES,
    REPAIRS,
    STREAMS,
    Design,
    next_failure,
    repair_time,
    subsystem_at,
)
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import MOST_FAILED_AIRCRAFT
from rmtools.stochastic.arrays import Floats, Streams
from rmtools.stochastic.blocks import block_size, each_block
from rmtools.stochastic.estimates import mean_estimate
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.stochastic.streams import lehmer, new_streams, start_streams, uniform

USUAL_RUNS = 40_000
_MOST_COUNTED = 6
# Fewer aircraft than this can agree by chance.
_FEWEST_TO_STOP = 100


class Sample(NamedTuple):
    """The repair times of some failed aircraft."""

    single: Floats
    """For each failed aircraft, the repair time of the subsystem that failed first."""
    multiple: Floats
    """The time to repair all that failed."""
    counts: Floats
    """The aircraft that landed with 0, 1, ... and 6 or more failures."""


@inlined
def _next_by_original(design: Design, start: int, streams: Streams) -> tuple[int, float]:
    """Draw the next failed subsystem and its time in the sortie, with one number for every subsystem."""
    for subsystem in range(start, len(design.rates)):
        share = lehmer(streams, FAILURES)
        if share >= design.reliabilities[subsystem]:
            return subsystem, -math.log(share) / design.rates[subsystem]
    return len(design.rates), 0.0


@inlined
def _given_failure(rate: float, streams: Streams) -> float:
    """Draw an exponential stride that is known to be shorter than `rate`."""
    return -math.log1p(uniform(streams, FAILURES) * math.expm1(-rate))


@compiled
def _next(design: Design, start: int, streams: Streams, original: bool, sample: Sample) -> tuple[int, float]:
    """Draw the next failed subsystem and its time. From 0, sound aircraft are counted until one fails."""
    count = len(design.rates)
    if original:
        subsystem, moment = _next_by_original(design, start, streams)
        while start == 0 and subsystem == count:
            sample.counts[0] += 1
            subsystem, moment = _next_by_original(design, 0, streams)
        return subsystem, moment
    if start == 0:
        sample.counts[0] += np.floor(-math.log(uniform(streams, FAILURES)) / design.bounds[count])
        subsystem = min(subsystem_at(design, _given_failure(design.bounds[count], streams)), count - 1)
    else:
        subsystem = next_failure(design, start, streams)
    if subsystem == count:
        return count, 0.0
    return subsystem, _given_failure(design.rates[subsystem], streams) / design.rates[subsystem]


@kernel
def _fill(design: Design, streams: Streams, original: bool, seed: int, first: int, sample: Sample) -> None:
    for run in range(len(sample.single)):
        if not original:
            start_streams(streams, seed, first + run)
        failed, earliest, whole = 0, math.inf, 0.0
        subsystem = -1
        while True:
            subsystem, moment = _next(design, subsystem + 1, streams, original, sample)
            if subsystem == len(design.rates):
                break
            time = repair_time(design, subsystem, streams, original)
            if moment < earliest:
                earliest, sample.single[run] = moment, time
            whole = whole + time if design.serial else max(whole, time)
            failed += 1
        sample.multiple[run] = whole
        sample.counts[min(failed, _MOST_COUNTED)] += 1


def _block(design: Design, seed: int, original: Streams | None, first: int, count: int) -> Sample:
    sample = Sample(np.zeros(count), np.zeros(count), np.zeros(_MOST_COUNTED + 1))
    streams = new_streams(STREAMS) if original is None else original
    _fill(design, streams, original is not None, seed, first, sample)
    return sample


def uses_original_streams(model: RepairTime) -> bool:
    """Return whether the original's generator and seeds draw the sample."""
    return model.rules == "legacy" and model.seed is None


def _original_blocks(
    model: RepairTime, design: Design, runs: int, execution: Execution
) -> Generator[tuple[int, Sample], None, None]:
    """Run the blocks in turn, since the original's two streams run on from aircraft to aircraft."""
    draws = len(design.rates) / -math.expm1(-design.bounds[-1])
    streams = new_streams(STREAMS)
    streams[[FAILURES, REPAIRS]] = model.original_seeds.failures, model.original_seeds.repairs
    size = block_size(draws)
    for first in range(0, runs, size):
        done = min(first + size, runs)
        if draws * (done if model.precision else runs) > limits.EVENTS_PER_RUN:
            message = (
                f"the original's streams would need over {limits.EVENTS_PER_RUN:,} draws for this aircraft"
            )
            raise InputError.of(
                f"{message}; give --seed or --rules corrected, whose cost follows the failures"
            )
        yield done, _block(design, 0, streams, first, done - first)
        execution.report(done, runs)


def sample_failed_aircraft(model: RepairTime, design: Design, execution: Execution) -> Sample:
    """Land aircraft until enough have failed, and return their repair times."""
    rule = StoppingRule.of(model, _FEWEST_TO_STOP)
    runs = rule.most_runs(USUAL_RUNS, MOST_FAILED_AIRCRAFT)
    if uses_original_streams(model):
        blocks = _original_blocks(model, design, runs, execution)
    else:
        simulate = functools.partial(_block, design, model.stream_seed, None)
        failures = 1 + float((1 - design.reliabilities).sum())
        blocks = each_block(simulate, runs, block_size(4 * failures), execution)
    samples = []
    total = squares = 0.0
    with closing(blocks):
        for done, sample in blocks:
            samples.append(sample)
            total += sample.multiple.sum()
            squares += np.square(sample.multiple).sum()
            if rule.is_sequential and rule.is_met([mean_estimate(total, squares, done)], done):
                break
    single, multiple, counts = zip(*samples, strict=True)
    return Sample(np.concatenate(single), np.concatenate(multiple), np.sum(counts, axis=0))
