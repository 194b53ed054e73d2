"""Two-level factorials. Each factor is a signed product of basic factors, held as a mask of bits.

The product of several factors is the exclusive or of their masks, and effects with one mask are aliases.
"""

import functools
import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rmtools.files.errors import InputError, Problem, quoted, suggestion
from rmtools.stochastic.arrays import Floats, Integers

MOST_FACTORS = 50
MOST_BASIC = 17
_MOST_SEARCHED = 14
_BEAM = 48
_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZabcdefghjklmnopqrstuvwxyz"
_KEY = ("design", "factorial")

Effect = tuple[int, ...]
"""The positions of the factors that interact."""


def letters(names: Sequence[str]) -> list[str]:
    """Return a letter for each factor, by position and without I. Factors named by letters keep them."""
    return list(names if all(len(name) == 1 for name in names) else _LETTERS[: len(names)])


@dataclass(frozen=True)
class Fraction:
    """A regular two-level fraction: for each factor, its basic factors as a mask of bits, and its sign."""

    masks: Sequence[int]
    signs: Sequence[int]

    @property
    def basic(self) -> int:
        """The number of basic factors."""
        return max(self.masks).bit_length()

    def codes(self) -> Integers:
        """A row of -1 and 1 for each case, in standard order: the first basic factor changes fastest."""
        bits = np.arange(self.basic)
        basic = 2 * (np.arange(2**self.basic)[:, None] >> bits & 1) - 1
        columns = [basic[:, (mask >> bits & 1) == 1].prod(axis=1) for mask in self.masks]
        return np.column_stack([sign * column for sign, column in zip(self.signs, columns, strict=True)])

    def product(self, effect: Effect) -> tuple[int, int]:
        """Return the mask and the sign of an effect."""
        mask = functools.reduce(operator.xor, (self.masks[factor] for factor in effect), 0)
        return mask, functools.reduce(operator.mul, (self.signs[factor] for factor in effect), 1)

    def generators(self) -> list[Effect]:
        """Return, for each added factor, the basic factors that make it and then itself."""
        basic = [factor for factor, mask in enumerate(self.masks) if mask.bit_count() == 1]
        return [
            (*(factor for factor in basic if self.masks[factor] & mask), added)
            for added, mask in enumerate(self.masks)
            if added not in basic
        ]

    def words(self) -> Iterator[Effect]:
        """The defining relation: every interaction that has one sign in all cases."""
        generators = list(map(set, self.generators()))
        for size in range(1, len(generators) + 1):
            for chosen in itertools.combinations(generators, size):
                yield tuple(sorted(functools.reduce(operator.xor, chosen)))

    @property
    def resolution(self) -> int | None:
        """The length of the shortest word. A full factorial has none."""
        if len(self.masks) == self.basic:
            return None
        counts = _counts(self.basic, self.basic + 1, self.masks)
        return 1 + int(np.flatnonzero(counts[1:, 0])[0])

    def aliases(self, order: int) -> list[list[Effect]]:
        """Effects of up to this order, in groups that cannot be told apart, the simplest first."""
        groups: dict[int, list[Effect]] = {}
        for size in range(1, order + 1):
            for effect in itertools.combinations(range(len(self.masks)), size):
                groups.setdefault(self.product(effect)[0], []).append(effect)
        return [group for mask, group in groups.items() if mask]


def from_generators(names: Sequence[str], generators: Sequence[str]) -> Fraction:
    """Return the fraction with these generators, or with none the full factorial."""
    parsed = [_parse(text, names, index) for index, text in enumerate(generators)]
    added = [factor for factor, _, _ in parsed]
    basic = [factor for factor in range(len(names)) if factor not in added]
    if len(basic) > MOST_BASIC:
        raise InputError.of(
            f"2^{len(basic)} cases are over the limit of 2^{MOST_BASIC}; take a fraction", _KEY
        )
    masks, signs = [0] * len(names), [1] * len(names)
    for bit, factor in enumerate(basic):
        masks[factor] = 1 << bit
    for index, (factor, sign, parts) in enumerate(parsed):
        mask, parts_sign = Fraction(masks, signs).product(parts)
        if masks[factor]:
            raise _refusal(f"{names[factor]} has two generators", index)
        if undefined := [part for part in parts if not masks[part]]:
            raise _refusal(f"{names[undefined[0]]} is used before its own generator is complete", index)
        if not mask or mask in masks:
            twin = f"aliased with {names[masks.index(mask)]}" if mask else "the same in every case"
            raise _refusal(f"this makes {names[factor]} {twin}", index)
        masks[factor], signs[factor] = mask, sign * parts_sign
    return Fraction(masks, signs)


def _refusal(message: str, generator: int) -> InputError:
    return InputError([Problem(message, (*_KEY, "generators", generator))])


def _parse(text: str, names: Sequence[str], index: int) -> tuple[int, int, Effect]:
    """`G = -ABCE`, or by name, `relay = -crews:trailers:level:load`."""
    known = {name: factor for labels in (letters(names), names) for factor, name in enumerate(labels)}
    left, equals, right = (part.strip() for part in text.partition("="))
    product = right.lstrip("+- ")
    if not (left and equals and product):
        raise _refusal(f"found {quoted(text)}, expected a generator such as E = ABC", index)
    words = [product] if product in known else re.split(r"[\s:*]+", product)
    if len(words) == 1 and product not in known:
        words = list(product)
    if unknown := [word for word in (left, *words) if word not in known]:
        raise _refusal(f"no factor is called {quoted(unknown[0])}{suggestion(unknown[0], known)}", index)
    sign = (-1) ** right.removesuffix(product).count("-")
    return known[left], sign, tuple(known[word] for word in words)


@functools.cache
def of_resolution(factors: int, resolution: int) -> Fraction:
    """The fewest cases found to give this resolution, and among those the fewest short words."""
    for basic in range(min(factors, max(factors.bit_length(), resolution - 1)), MOST_BASIC + 1):
        if basic >= factors - 1:
            added = [2**basic - 1] * (factors - basic)
        else:
            added = _search(factors, basic, resolution) if basic <= _MOST_SEARCHED else []
        if basic + len(added) == factors:
            return Fraction([*(1 << bit for bit in range(basic)), *added], [1] * factors)
    message = f"no design of resolution {resolution} was found in 2^{_MOST_SEARCHED} cases; give generators"
    raise InputError.of(message, (*_KEY, "resolution"))


def _counts(basic: int, longest: int, masks: Sequence[int]) -> Floats:
    """Count, at [n, mask], the sets of n factors that have that product. Mask 0 counts the words."""
    counts = np.zeros((longest + 1, 2**basic))
    counts[0, 0] = 1
    return functools.reduce(_with_factor, masks, counts)


def _with_factor(counts: Floats, mask: int) -> Floats:
    following = counts.copy()
    following[1:] += counts[:-1, np.arange(counts.shape[1]) ^ mask]
    return following


def _search(factors: int, basic: int, resolution: int) -> list[int]:
    """Add one factor at a time, keeping the designs of least aberration. Empty if none is completed."""
    start = _counts(basic, min(resolution + 3, basic + 1), [1 << bit for bit in range(basic)])
    beam: list[tuple[list[int], Floats]] = [([], start)]
    for _ in range(factors - basic):
        extensions: dict[tuple[float, ...], tuple[list[int], Floats, int]] = {}
        for added, counts in beam:
            free = _free_masks(counts, resolution)
            patterns = counts[resolution:, :1] + counts[resolution - 1 : -1, free]
            _, distinct = np.unique(patterns, axis=1, return_index=True)
            for choice in distinct[:_BEAM]:
                extensions.setdefault((*patterns[:, choice], -len(free)), (added, counts, int(free[choice])))
        best = [extensions[pattern] for pattern in sorted(extensions)[:_BEAM]]
        beam = [([*added, mask], _with_factor(counts, mask)) for added, counts, mask in best]
    return sorted(beam[0][0]) if beam else _first_fit(start, factors - basic, resolution)


def _first_fit(counts: Floats, wanted: int, resolution: int) -> list[int]:
    """Always taking the lowest free mask packs tightly where least aberration runs out of room."""
    added: list[int] = []
    while len(added) < wanted:
        free = _free_masks(counts, resolution)
        if not len(free):
            return []
        added.append(int(free[0]))
        counts = _with_factor(counts, added[-1])
    return added


def _free_masks(counts: Floats, resolution: int) -> Integers:
    """The products that would make no word shorter than the resolution."""
    return np.flatnonzero(~counts[: resolution - 1].any(axis=0))
