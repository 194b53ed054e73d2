"""Rows of totals and subtotals, known by their words, their formulas and their sums."""

import functools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_TOTAL = (
    r"(?:(?:sub|sous|grand|overall)[ -]?)?tota(?:ls?|al|le)|sum|summa|(?:gesamt|zwischen)?summe|gesamt|\u03c3"
)
_STATISTIC = r"average|avg|mean|median|min|max|minimum|maximum|count|std\.? ?dev\.?|stdev|sd|all|overall"
_WHOLE_SYSTEM = r"(?:whole |overall |complete )?(?:system|plant)(?: mtbf| failure rate)?"
MENTION = re.compile(r"tota|sum|gesamt|\u03c3|av[eg]|mean|median|min|max|count|std|sd|all|system|plant")
"""A quick first test of a text in lower case, which whatever `wording` knows passes."""
_MOST_BLOCKS = 40
_CLOSE = 0.6
_MOST_UNMARKED_ROWS = 20_000


class Wording(IntEnum):
    """How surely a row's label says that it is a total."""

    NONE = 0
    STATISTIC = 1
    STARTS = 2
    ENDS = 3
    WHOLE = 4


_FORMS = {
    Wording.WHOLE: re.compile(rf"(?:{_TOTAL})(?: ?[:(].*| (?:for|of) .*)?|.*\b(?:sub|grand)[ -]?totals?\b.*"),
    Wording.ENDS: re.compile(rf".*[ :](?:{_TOTAL})(?: \(.*)?"),
    Wording.STARTS: re.compile(rf"(?:{_TOTAL}),? .*"),
    Wording.STATISTIC: re.compile(f"{_STATISTIC}|{_WHOLE_SYSTEM}"),
}


def wording(text: str) -> Wording:
    """Return how surely a label says that its row is a total."""
    text = " ".join(text.casefold().split()).strip("*-=_:.>) ")
    return next((kind for kind, form in _FORMS.items() if form.fullmatch(text)), Wording.NONE)


class Match(NamedTuple):
    """How well a row adds up a block of the rows next to it."""

    columns: int = 0
    """How many of its numbers are the block's sums."""
    filled: int = 0
    """How many numbers it has."""
    rows: int = 0
    """How many numbers most of those sums add up."""
    neighbour: int = 0
    """The block's row that lies nearest."""

    @property
    def is_close(self) -> bool:
        """Whether most of its numbers are sums."""
        return self.columns > 0 and self.columns >= _CLOSE * self.filled


class Sums:
    """A walk down a table or up it, which compares rows with the sums of the blocks that it has passed.

    A block starts where the walk does, or after a heading, a gap or a total. Totals are no part of any sum.
    """

    def __init__(self, values: NDArray[np.float64], *, upward: bool) -> None:
        self._last = len(values) - 1 if upward else 0
        self._values = values[::-1] if upward else values
        # A printed total of rounded numbers is itself rounded.
        sample = np.nan_to_num(values[:_MOST_UNMARKED_ROWS])
        self._slack = np.where((sample == np.round(sample)).all(axis=0), 1e-12, 2e-3)
        # The sum of each column before the step `_done`, and the count of its numbers that are not 0.
        self._running = np.zeros((2, values.shape[1]))
        self._starts = [self._running]
        self._done = self._neighbour = 0

    def _step(self, row: int) -> int:
        return abs(self._last - row)

    def _advance(self, step: int) -> None:
        for first in range(self._done, step, _MOST_UNMARKED_ROWS):
            rows = np.nan_to_num(self._values[first : min(step, first + _MOST_UNMARKED_ROWS)])
            self._running = self._running + np.array([rows.sum(axis=0), (rows != 0).sum(axis=0)])
            self._done, self._neighbour = step, step - 1

    def suspects(self, marked: Collection[int], shares: NDArray[np.float64]) -> Iterator[int]:
        """Yield the marked rows, the last, and any other that is large enough to be a sum, in order.

        `shares` says for each row how many of its numbers would have to be sums. Without it none is sought.
        """
        steps = {len(self._values) - 1, *map(self._step, marked)}
        if len(shares):
            values = np.nan_to_num(self._values)
            large = ((values[1:] >= values[:-1]) & (values[1:] != 0)).sum(axis=1)
            enough = np.maximum(
                2, (shares[::-1] if self._last else shares)[1:] * (values[1:] != 0).sum(axis=1)
            )
            steps.update((np.flatnonzero(large >= enough) + 1).tolist())
        return map(self._step, sorted(steps))

    def match(self, row: int) -> Match:
        """Return the best match of a row with a block that ends beside it."""
        self._advance(step := self._step(row))
        values = self._values[step]
        blocks = self._running - np.array(self._starts)
        agrees = (np.abs(blocks[:, 0] - values) <= self._slack * np.abs(values)) & (values != 0)
        best = int(agrees.sum(axis=1).argmax())
        counts = sorted(blocks[best, 1][agrees[best]].tolist())
        rows = int(counts[len(counts) // 2]) if counts else 0
        return Match(len(counts), int((np.abs(values) > 0).sum()), rows, self._step(self._neighbour))

    def end_block(self, row: int, *, is_data: bool) -> None:
        """Start a block after this row."""
        self._advance(self._step(row) + is_data)
        self._done = self._step(row) + 1
        self._starts.append(self._running)
        del self._starts[1:-_MOST_BLOCKS]


class Evidence(NamedTuple):
    """What is known of a table's rows before their numbers are added up."""

    labels: Sequence[str] | None
    """Each row's name, if the table has a column of names."""
    words: Mapping[int, Wording]
    formulas: Mapping[int, int]
    """How many formulas in a row add up their own column."""
    gaps: Collection[int]
    """The rows that follow an empty line."""
    is_list: bool
    """Whether each row has a name of its own, so that none can be called Total."""


def find_totals(
    values: NDArray[np.float64], others: Collection[int], kept: Collection[int], evidence: Evidence
) -> tuple[set[int], set[int]]:
    """Return the rows that are totals, and those that may be. `others` are no data, and `kept` surely are."""
    labels, words = evidence.labels, evidence.words
    totals = {row for row, kind in words.items() if kind == Wording.WHOLE and evidence.is_list} - set(kept)
    unnamed = [row for row, label in enumerate(labels) if not label] if labels and "" in labels else []
    del unnamed[_MOST_UNMARKED_ROWS // 2 : -_MOST_UNMARKED_ROWS // 2]
    doubts: set[int] = set()
    worded = len(totals)
    searched = labels if labels and len(labels) <= _MOST_UNMARKED_ROWS else ()
    shares = np.array([1 if _has_digit(label) else _CLOSE for label in searched])
    # A total that is found on one walk may show up another on the next.
    for upward in (False, True, False, True):
        sums = Sums(values, upward=upward)
        ends = {row - (not upward) for row in evidence.gaps}
        for row in sums.suspects({*others, *totals, *words, *evidence.formulas, *unnamed, *ends}, shares):
            match = Match()
            if not (row in others or row in totals or row in kept):
                match = sums.match(row)
                verdict = _is_total(row, match, evidence, len(values), bool(totals))
                if verdict is not False:
                    (totals if verdict else doubts).add(row)
            is_data = row not in others and row not in totals
            if not is_data or match.is_close or row in ends or row in words:
                sums.end_block(row, is_data=is_data)
        if upward and len(totals) == worded:
            break
    foot = len(values)
    while foot and (foot - 1 in totals or foot - 1 in words or foot - 1 in others):
        foot -= 1
    repeats = Counter(labels[row] for row in words) if labels and not evidence.is_list else Counter()
    for row in sorted(words.keys() - totals - set(others) - set(kept)):
        if labels and labels[row] and repeats[labels[row]] > 1:
            continue  # a category of that name
        if words[row] > Wording.STATISTIC:
            verdict = _is_total_by_words(row, values, evidence, is_at_foot=row >= foot)
        else:
            above = [other for other in (*totals, *others) if other < row]
            verdict = row >= foot and (
                (evidence.is_list and _is_sparse(row, values))
                or _is_statistic(values[row], np.delete(values[:row], above, axis=0))
            )
        if verdict is not False:
            (totals if verdict else doubts).add(row)
    return totals, doubts - totals


def _is_total(row: int, match: Match, evidence: Evidence, count: int, has_totals: bool) -> bool | None:
    """Return whether a row is a total by its sums, or None if that cannot be told."""
    formulas, labels = evidence.formulas.get(row, 0), evidence.labels
    if formulas and (row in evidence.words or formulas >= match.filled / 2):
        return True
    if evidence.words.get(row, Wording.NONE) > Wording.STATISTIC:
        return match.is_close or (match.columns > 1 and match.rows > 1)
    if not match.is_close:
        return False
    is_whole = match.columns == match.filled > 1
    is_of_all = row in (0, count - 1) or match.rows > count / 2
    if labels is None:
        return is_whole and is_of_all and match.rows > 3
    label, neighbour = labels[row], labels[match.neighbour]
    if not label and neighbour:
        return match.rows > 1 or (evidence.is_list and match.columns == match.filled)
    if match.columns < 2 or not label:
        return False
    is_unlike = row in evidence.words or (_has_digit(neighbour) and not _has_digit(label))
    if is_unlike and (match.rows > 1 or (has_totals and is_whole)):
        return True
    # Round numbers add up by chance, so a row that is named like the others must be a sum throughout.
    if not is_whole or match.rows < 2:
        return False
    if match.rows > 2 and match.columns > 2 and not _has_digit(label) and (evidence.is_list or is_of_all):
        return True
    return None if (match.columns > 2 if evidence.is_list else is_of_all and match.rows > 2) else False


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_total_by_words(
    row: int, values: NDArray[np.float64], evidence: Evidence, *, is_at_foot: bool
) -> bool | None:
    """Return whether a row that adds nothing up is a total by its words, or None if that cannot be told."""
    kind, label = evidence.words[row], evidence.labels[row] if evidence.labels else ""
    if kind == Wording.WHOLE or not label or _is_sparse(row, values):
        return True
    return None if kind == Wording.ENDS or (is_at_foot and len(label.split()) < 3) else False


def _is_sparse(row: int, values: NDArray[np.float64]) -> bool:
    near = np.isfinite(values[max(row - 20, 0) : row + 20]).sum(axis=1)
    return bool(np.isfinite(values[row]).sum() <= np.median(near[near > 0] if near.any() else near) / 2)


def _is_statistic(row: NDArray[np.float64], above: NDArray[np.float64]) -> bool:
    """Return whether one statistic of the columns above, such as the mean, gives all of a row's numbers."""
    columns = [
        (value, cells[np.isfinite(cells)])
        for value, cells in zip(row, above.T, strict=True)
        if np.isfinite(value)
    ]
    statistics = (np.mean, np.median, np.min, np.max, np.size, np.std, functools.partial(np.std, ddof=1))
    return all(len(cells) > 1 for _, cells in columns) and any(
        all(np.isclose(value, statistic(cells), rtol=0.02) for value, cells in columns)
        for statistic in statistics
    )
