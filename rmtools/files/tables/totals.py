"""Rows of totals and subtotals, known by their words, their formulas and their sums."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_TOTAL = r"(?:(?:sub|grand|overall)[ -]?)?tota(?:ls?|al|le)|sum|(?:gesamt|zwischen)?summe|gesamt|\u03c3"
_STATISTIC = r"average|avg|mean|median|min|max|minimum|maximum|count|std\.? ?dev\.?|stdev|sd|all|overall"
MENTION = re.compile(r"tota|sum|gesamt|\u03c3|av[eg]|mean|median|min|max|count|std|sd|all")
"""A quick first test of a text in lower case, which whatever `wording` knows passes."""
_MOST_BLOCKS = 40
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
    Wording.STATISTIC: re.compile(_STATISTIC),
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
    """How many rows the block has."""
    neighbour: int = 0
    """The block's row that lies nearest."""

    @property
    def is_close(self) -> bool:
        """Whether most of its numbers are sums."""
        return self.columns > 0 and self.columns >= 0.6 * self.filled


class Sums:
    """A walk down a table or up it, which compares rows with the sums of the blocks that it has passed.

    A block starts where the walk does, or after a heading, a gap or a total. Totals are no part of any sum.
    """

    def __init__(self, values: NDArray[np.float64], others: Collection[int], *, upward: bool) -> None:
        self._last = len(values) - 1 if upward else 0
        self._values = np.nan_to_num(values[::-1] if upward else values)
        self._others = {self._step(row) for row in others}
        self._running = np.ones((len(values) + 1, values.shape[1] + 1))
        self._running[1:, :-1] = self._values
        self._running[[0, *(step + 1 for step in self._others)]] = 0
        np.cumsum(self._running, axis=0, out=self._running)
        # A printed total of rounded numbers is itself rounded.
        self._slack = np.where((self._values == np.round(self._values)).all(axis=0), 1e-12, 2e-3)
        self._totals = np.zeros(values.shape[1] + 1)
        self._starts = [self._totals]

    def _step(self, row: int) -> int:
        return abs(self._last - row)

    def suspects(self, marked: Collection[int]) -> Iterator[int]:
        """Yield the marked rows, the last, and any other that is large enough to be a sum, in order."""
        steps = {len(self._values) - 1, *self._others, *map(self._step, marked)}
        if len(self._values) <= _MOST_UNMARKED_ROWS:
            values, before = self._values[1:], self._values[:-1]
            large = ((values >= before) & (values != 0)).sum(axis=1)
            steps.update(
                (np.flatnonzero(large >= np.maximum(2, 0.6 * (values != 0).sum(axis=1))) + 1).tolist()
            )
        return map(self._step, sorted(steps))

    def match(self, row: int) -> Match:
        """Return the best match of a row with a block that ends beside it."""
        step = self._step(row)
        values = self._values[step]
        blocks = self._running[step] - self._totals - np.array(self._starts)
        agreeing = ((np.abs(blocks[:, :-1] - values) <= self._slack * np.abs(values)) & (values != 0)).sum(
            axis=1
        )
        best = int(agreeing.argmax())
        nearest = next((other for other in range(step - 1, -1, -1) if other not in self._others), step)
        return Match(
            int(agreeing[best]), int(np.count_nonzero(values)), int(blocks[best, -1]), self._step(nearest)
        )

    def end_block(self, row: int, *, is_total: bool) -> None:
        """Start a block after this row."""
        step = self._step(row)
        if is_total and step not in self._others:
            self._others.add(step)
            self._totals = self._totals + self._running[step + 1] - self._running[step]
        self._starts.append(self._running[step + 1] - self._totals)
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
    unnamed = [row for row, label in enumerate(labels or ()) if not label][:_MOST_UNMARKED_ROWS]
    doubts: set[int] = set()
    for upward in (False, True):
        sums = Sums(values, {*others, *totals}, upward=upward)
        ends = {row - (not upward) for row in evidence.gaps}
        for row in sums.suspects({*words, *evidence.formulas, *unnamed, *ends}):
            if not (row in others or row in totals or row in kept):
                verdict = _is_total(row, sums.match(row), evidence, len(values), bool(totals))
                (totals if verdict else doubts).update([row] if verdict is not False else [])
            if row in others or row in totals or row in ends or row in words:
                sums.end_block(row, is_total=row in totals)
    for row in words.keys() - totals - set(others) - set(kept):
        verdict = _is_total_by_words(row, values, totals, evidence)
        (totals if verdict else doubts).update([row] if verdict is not False else [])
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
    if labels is None:
        return is_whole and match.rows == count - 1 > 3
    label, neighbour = labels[row], labels[match.neighbour]
    if not label and neighbour:
        return match.rows > 1 or (evidence.is_list and is_whole)
    if match.columns < 2 or not label:
        return False
    if _has_digit(neighbour) and not _has_digit(label) and (match.rows > 1 or (has_totals and is_whole)):
        return True
    if match.rows > 2 and match.columns > 2 and (evidence.is_list or match.rows == count - 1):
        return True
    is_doubtful = match.rows > 1 and (
        match.columns > 2 if evidence.is_list else is_whole and match.rows == count - 1
    )
    return None if is_doubtful else False


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_total_by_words(
    row: int, values: NDArray[np.float64], totals: set[int], evidence: Evidence
) -> bool | None:
    """Return whether a row that adds nothing up is a total by its words, or None if that cannot be told."""
    kind, labels = evidence.words[row], evidence.labels or [""] * len(values)
    if len(evidence.words) > _MOST_BLOCKS * 100 or (
        not evidence.is_list and labels.count(labels[row]) > 1 and labels[row]
    ):
        return False  # a category of that name
    is_at_foot = all(other in totals or other in evidence.words for other in range(row, len(values)))
    if kind == Wording.STATISTIC:
        return is_at_foot and (
            evidence.is_list or not labels[row] or _is_statistic(row, values, totals, evidence)
        )
    filled = np.isfinite(values[max(row - 20, 0) : row + 20]).sum(axis=1)
    if kind == Wording.WHOLE or not labels[row] or np.isfinite(values[row]).sum() <= np.median(filled) / 2:
        return True
    return None if kind == Wording.ENDS or (is_at_foot and len(labels[row].split()) < 3) else False


def _is_statistic(row: int, values: NDArray[np.float64], totals: set[int], evidence: Evidence) -> bool:
    data = np.delete(values, [*totals, *evidence.words], axis=0)
    agreeing = [
        np.isclose(
            value,
            [cells.mean(), np.median(cells), cells.min(), cells.max(), cells.std(ddof=1), len(cells)],
            1e-2,
        ).any()
        for value, column in zip(values[row], data.T, strict=True)
        if np.isfinite(value) and len(cells := column[np.isfinite(column)]) > 1
    ]
    return all(agreeing)
