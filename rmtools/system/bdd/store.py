"""The nodes of reduced, ordered decision diagrams, and the two operations that make new ones from old.

A node is its offset in a pool that holds its level, the next node in its hash bucket, and a child for each
outcome of its variable. The operations are Brace, Rudell and Bryant's if-then-else and Rauzy's `without`.
They run on an explicit stack, so that work can stop after any step and go on later.
"""

import functools
import itertools
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rmtools.markov.numbering import distinct
from rmtools.stochastic.arrays import Integers

UP, DOWN = 0, 1
"""The two terminal nodes. In a ZBDD they are the empty family and the family of the empty set."""
CHILDREN = 2
"""Where a node's children begin."""

ITE, NODE, WITHOUT, SET_NODE = range(4)
"""The instructions. Registers 0 and 1 hold the terminals, and instruction n fills register n + 2.

- `ITE f g h`: if f then g else h.
- `NODE level first 0`: the node whose children's registers are listed from `operands[first]` on.
- `WITHOUT sets f 0`: those sets of a ZBDD that do not make the BDD f true.
- `SET_NODE level without with`: a ZBDD node.
"""

_SETS = -1
_FRAME = 5
_LARGEST_CACHE = 1 << 22
_INTERPRETED_STEPS = 25_000
"""This many steps take Python a good part of the time that loading numba does."""


def _execute(  # noqa: C901
    program: Any, operands: Any, registers: Any, arities: Any, pool: Any, buckets: Any, cache: Any,
    frames: Any, results: Any, progress: Any, most_steps: int, room: int,
) -> None:  # fmt: skip
    """Run instructions until they, the steps or the pool run out.

    It is one function over flat arrays so that Python and numba can both run it, with the same result.
    """
    done, depth, top, used, steps, hashed = (
        progress[0], progress[1], progress[2], progress[3], progress[4], progress[5]
    )  # fmt: skip
    bucket_mask, cache_mask = len(buckets) - 1, len(cache) // 4 - 1
    while hashed < used:
        key = level = pool[hashed]
        for outcome in range(arities[level]):
            key = ((key + pool[hashed + CHILDREN + outcome]) * 0x9E3779B1 >> 7) & 0x3FFFFFFF
        pool[hashed + 1], buckets[key & bucket_mask] = buckets[key & bucket_mask], hashed
        hashed += CHILDREN + arities[level]

    while 4 * done < len(program) and steps < most_steps and used < room:
        frame = _FRAME * (depth - 1)
        if depth == 0 and top:
            registers[done + 2], top = results[0], 0
            done += 1
            continue
        if depth == 0:
            code, f, g, h = (
                program[4 * done],
                program[4 * done + 1],
                program[4 * done + 2],
                program[4 * done + 3],
            )
            if code in (NODE, SET_NODE):
                top, depth = arities[f], 1
                if code == NODE:
                    for outcome in range(top):
                        results[outcome] = registers[operands[g + outcome]]
                else:
                    results[0], results[1] = registers[g], registers[h]
                frames[0], frames[1], frames[2] = UP, UP, UP if code == NODE else _SETS
                frames[3], frames[4] = f, top
                continue
            f, g, h = registers[f], registers[g], registers[h] if code == ITE else _SETS
        else:
            f, g, h = frames[frame], frames[frame + 1], frames[frame + 2]
            level, outcome = frames[frame + 3], frames[frame + 4]
            if outcome == arities[level]:
                # All the children are known: find or make their node, unless it would be redundant.
                top -= outcome
                node, key, needed = results[top], level, False
                for place in range(top, top + outcome):
                    key = ((key + results[place]) * 0x9E3779B1 >> 7) & 0x3FFFFFFF
                    needed |= results[place] != node
                if (results[top + 1] != UP) if h == _SETS else needed:
                    node = buckets[key & bucket_mask]
                    while node:
                        same = pool[node] == level
                        for place in range(outcome if same else 0):
                            same &= pool[node + CHILDREN + place] == results[top + place]
                        if same:
                            break
                        node = pool[node + 1]
                    if not node:
                        node, used = used, used + CHILDREN + outcome
                        pool[node], pool[node + 1] = level, buckets[key & bucket_mask]
                        buckets[key & bucket_mask] = node
                        for place in range(outcome):
                            pool[node + CHILDREN + place] = results[top + place]
                slot = 4 * (((f * 12582917 + g * 4256249 + h * 741457) >> 6) & cache_mask)
                cache[slot], cache[slot + 1], cache[slot + 2], cache[slot + 3] = f, g, h, node
                results[top] = node
                top, depth, steps = top + 1, depth - 1, steps + (outcome + 1) // 2
                continue
            frames[frame + 4] = outcome + 1
            if pool[f] == level:
                f = pool[f + CHILDREN + outcome]
            elif h == _SETS and outcome:
                f = UP
            if pool[g] == level:
                g = pool[g + CHILDREN + outcome]
            if h != _SETS and pool[h] == level:
                h = pool[h + CHILDREN + outcome]

        node = -1
        if h == _SETS:
            node = UP if f == UP or g == DOWN else f if g == UP or f == DOWN else node
        else:
            g, h = DOWN if g == f else g, UP if h == f else h
            if f == DOWN or g == h:
                node = g
            elif f == UP:
                node = h
            elif g == DOWN and h == UP:
                node = f
            elif g == DOWN and h < f:
                f, h = h, f
            elif h == UP and g < f:
                f, g = g, f
        if node < 0:
            slot = 4 * (((f * 12582917 + g * 4256249 + h * 741457) >> 6) & cache_mask)
            if cache[slot] == f and cache[slot + 1] == g and cache[slot + 2] == h:
                node = cache[slot + 3]
        if node < 0:
            frame, depth = _FRAME * depth, depth + 1
            frames[frame], frames[frame + 1], frames[frame + 2] = f, g, h
            frames[frame + 3], frames[frame + 4] = min(pool[f], pool[g], pool[max(h, UP)]), 0
        else:
            results[top] = node
            top += 1
    progress[0], progress[1], progress[2], progress[3], progress[4], progress[5] = (
        done, depth, top, used, steps, used
    )  # fmt: skip


@functools.cache
def _compiled() -> Callable[..., None]:
    from rmtools.jit.compiler import kernel

    return kernel(_execute)


class Store:
    """A table of unique nodes, with a program that adds to it."""

    _interpreted = 0
    """The steps that Python has run for all the stores. It decides only how soon the answer comes."""

    def __init__(self, arities: Sequence[int], program: Integers, operands: Integers) -> None:
        """Make an empty store for variables with these numbers of outcomes, from the top level down."""
        self.arities = np.array(arities, np.int64)
        self._margin = CHILDREN + max(arities)
        self.pool = np.zeros(1024 + self._margin, np.int32)
        self.pool[[UP, DOWN]] = len(arities)
        self._buckets, self._cache = np.zeros(256, np.int32), np.zeros(1024, np.int32)
        self._frames = np.zeros(_FRAME * (len(arities) + 1), np.int64)
        self._results = np.zeros(sum(arities) + 2, np.int64)
        self._progress = np.array([0, 0, 0, 4, 0, 4], np.int64)
        self._program, self._operands = program.ravel(), operands
        self.registers = np.zeros(2 + len(program), np.int64)
        self.registers[DOWN] = DOWN

    @property
    def steps(self) -> int:
        """The work done so far. A step makes or finds one binary node."""
        return int(self._progress[4])

    @property
    def is_finished(self) -> bool:
        """Whether every instruction has been run."""
        return bool(4 * self._progress[0] == len(self._program))

    def run(self, most_steps: int) -> bool:
        """Go on until `steps` reaches a limit. Return whether the program has ended."""
        while not self.is_finished and self.steps < most_steps:
            limit = min(most_steps, self._make_room())
            arrays = (
                self._program, self._operands, self.registers, self.arities, self.pool, self._buckets,
                self._cache, self._frames, self._results, self._progress,
            )  # fmt: skip
            room, before = len(self.pool) - self._margin, self.steps
            if (allowed := _INTERPRETED_STEPS - Store._interpreted) > 0:
                views: list[Any] = [array.data for array in arrays]
                _execute(*views, min(limit, before + allowed), room)  # type: ignore[call-arg]
                Store._interpreted += self.steps - before
            else:
                _compiled()(*arrays, limit, room)
        return self.is_finished

    def _make_room(self) -> int:
        """Grow what is full, and return the step at which the cache will be.

        The cache grows with the steps and not the nodes, since a small result can take many different steps.
        """
        if self._progress[3] >= len(self.pool) - self._margin:
            buckets = len(self._buckets) * (4 if len(self._buckets) < 1 << 18 else 2)
            pool = np.zeros(4 * buckets + self._margin, np.int32)
            pool[: len(self.pool)] = self.pool
            self.pool, self._buckets = pool, np.zeros(buckets, np.int32)
            self._progress[5] = 4
        entries = len(self._cache) // 4
        if 2 * entries <= self.steps and entries < _LARGEST_CACHE:
            self._cache = np.zeros(4 * (entries := 4 * entries), np.int32)
        return 2 * entries if entries < _LARGEST_CACHE else sys.maxsize

    def levels(self, root: int) -> list[tuple[int, Integers]]:
        """Return the diagram under a node from the bottom up: each level, and its nodes' children.

        The nodes are numbered from 2 in that order, so the root is the last.
        """
        waiting: list[list[Any]] = [[] for _ in range(len(self.arities) + 1)]
        waiting[self.pool[root]].append(np.array([root]))
        found = []
        for level, arity in enumerate(self.arities.tolist()):
            if waiting[level]:
                nodes = distinct(np.concatenate(waiting[level]))
                children = self.pool[nodes[:, None] + np.arange(CHILDREN, CHILDREN + arity)]
                found.append((level, nodes, children))
                below = self.pool[children.ravel()]
                order = below.argsort()
                below, ordered = below[order], children.ravel()[order]
                cuts = [0, *(np.flatnonzero(below[1:] != below[:-1]) + 1).tolist(), len(below)]
                for first, last in itertools.pairwise(cuts):
                    waiting[below[first]].append(ordered[first:last])
        numbers = np.zeros(self._progress[3], np.int32)
        numbers[DOWN], count, levels = DOWN, 2, []
        for level, nodes, children in reversed(found):
            numbers[nodes] = np.arange(count, count + len(nodes))
            count += len(nodes)
            levels.append((level, numbers[children].astype(np.int64)))
        return levels
