"""ABORT2, ABORT3 and TOTDOWN under legacy rules, against the original's main loop written out again."""

import math
import random
import re
from pathlib import Path

import pytest

import rmtools

DECK = Path(__file__).parent / "decks/downtime_limits.deck"
RUNS = 20_000
T1, T2, T3, END = 0.5, 4.0, 6.0, 200.0
MTBF, MTTR = [3000.0] * 16 + [300.0] * 3, [5.0] * 16 + [6.0] * 3


def original_mission(draw, counts):
    """Fly the deck's first phase as statements 60 to 290 of MIKE do (Gray 1978, appendix B)."""
    due = [draw(1 / mean) for mean in MTBF]
    failed, down = set(), [False] * 3
    outage, counted, time = [0.0] * 3, [0.0] * 3, 0.0
    while True:
        previous, time = time, min(due)
        for part in (part for part in range(3) if down[part]):
            outage[part] += time - previous
            sustained = outage[part] > T2
            if sustained or (outage[part] > T1 and counted[part] + outage[part] > T3):
                if time - outage[part] + (T2 if sustained else T3 - counted[part]) >= END:
                    break
                counts[part][0] += 1
                counts[part][1] += not sustained
                return down
        if time > END:
            return down
        unit = due.index(time)
        failed ^= {unit}
        due[unit] += draw(1 / (MTTR if unit in failed else MTBF)[unit])
        pumps, fans = any(one < 16 for one in failed), sum(one >= 16 for one in failed) > 1
        before, down = down, [pumps, fans, pumps or fans]
        for part in (part for part in range(3) if before[part] and not down[part]):
            counts[part][2] += 1
            counted[part] += outage[part] if outage[part] > T1 else 0.0
            outage[part] = 0.0


def columns(**faults):
    settings = {f"faults.{name}": value for name, value in faults.items()}
    listing = rmtools.run(rmtools.load(DECK), runs=RUNS, jobs=1, settings=settings).render()
    rows = re.findall(r"ABORT2= *(\d+) +ABORT3= *(\d+) .*TOTDOWN= *(\d+)", listing)[:3]
    return [int(count) for row in rows for count in row]


def test_the_abort_columns_are_counted_as_the_original_counted_them():
    draw, counts = random.Random(1).expovariate, [[0] * 3 for _ in range(3)]
    for _ in range(RUNS):
        for part, is_down in enumerate(original_mission(draw, counts)):
            counts[part][2] += is_down
    # Each count varies by no more than a Poisson count, so this is 4 standard errors of a difference.
    expected = [pytest.approx(count, abs=4 * math.sqrt(2 * count)) for row in counts for count in row]
    assert columns() == expected
    assert columns(late_limit_check=False)[1] != expected[1]
