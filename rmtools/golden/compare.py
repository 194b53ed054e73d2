"""How an output differs from the expected one, as lines of a diff; no lines means that it matches."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rmtools.golden.case import Case, Tolerance
from rmtools.golden.documents import as_text, read_csv, read_json
from rmtools.golden.structure import Comparison
from rmtools.golden.tolerance import words_match

_ANY_WORD = "?"
_UNREADABLE = (ValueError, ArithmeticError, RecursionError)


class Findings(NamedTuple):
    """The lines of a diff, and the names of what the output has gained, which fail no case."""

    differences: Sequence[str] = ()
    additions: Sequence[str] = ()


def compare_json(expected: str, output: str, case: Case) -> Findings:
    """Compare an output with expected.json."""
    trees = []
    for name, text in (("expected.json", expected), ("the output", output)):
        try:
            (tree,) = read_json(text)
        except _UNREADABLE as error:
            return Findings([f"{name} is not one JSON value: {error}"])
        trees.append([tree])
    return _compare_trees(trees[0], trees[1], case)


def compare_text(expected: str, output: str, case: Case) -> Findings:
    """Compare an output with expected.txt: by its lines, or by its structure if it holds data."""
    wanted, found = (
        [line for line in text.split("\n") if not case.is_masked(line)] for text in (expected, output)
    )
    if case.partial:
        return Findings(list(missing_lines(wanted, found, case.tolerance, columns=case.columns)))
    if wanted == found:
        return Findings()
    tolerated = _tolerated(wanted, found, case.tolerance)
    try:
        trees = [_read_data("\n".join(lines), case) for lines in (wanted, found)]
    except _UNREADABLE:
        return Findings(list(difflib.unified_diff(wanted, tolerated, "expected", "output", n=2, lineterm="")))
    # A case of an earlier release passes by its lines. `digits` is looser for print than it is for data.
    if wanted == tolerated and not case.tolerance.digits:
        return Findings()
    # The masks were for the lines.
    return _compare_trees(trees[0], trees[1], case.model_copy(update={"mask": ()}))


def _read_data(text: str, case: Case) -> list[Any]:
    """Return the results in a text. Raises ValueError if it is not JSON, CSV or a page."""
    if case.prints_csv:
        return [{"tables": {"csv": read_csv(text)}}]
    results = read_json(as_text(text.encode()))
    if not all(isinstance(each, dict) for each in results):
        raise ValueError
    return results


def _compare_trees(wanted: list[Any], found: list[Any], case: Case) -> Findings:
    if len(wanted) != len(found):
        return Findings([f"found {len(found)} results, expected {len(wanted)}"])
    differences, additions = [], dict[str, None]()
    for number, pair in enumerate(zip(wanted, found, strict=True), 1):
        try:
            comparison = Comparison(*pair, case)
        except _UNREADABLE:
            return Findings(["a number is too large to compare, or the nesting is too deep"])
        if comparison.differences and len(wanted) > 1:
            differences.append(f"result {number}:")
        differences += comparison.differences
        additions |= comparison.additions
    return Findings(differences, list(additions))


def _tolerated(wanted: list[str], found: list[str], tolerance: Tolerance) -> list[str]:
    """Return the found lines with the expected one in place of each that passes, for a diff with no noise."""
    if tolerance == Tolerance():
        return found
    pairs = enumerate((one.split(), other.split()) for one, other in zip(wanted, found, strict=False))
    passing = {index: one != other for index, (one, other) in pairs if words_match(one, other, tolerance)}
    # With `digits` alone spacing counts, unless a number has changed and so may have widened its column.
    if tolerance == Tolerance(digits=tolerance.digits) and not any(passing.values()):
        return found
    return [wanted[index] if index in passing else line for index, line in enumerate(found)]


def missing_lines(
    wanted: list[str], found: list[str], tolerance: Tolerance, *, columns: bool = False
) -> Iterator[str]:
    """Yield each wanted line that is not among the found ones after the last match, and the nearest that is.

    With `columns`, each word must also end where the wanted one does.
    """
    words = [line.split() for line in found]
    position = 0

    def shown(line: str) -> str:
        return line.rstrip() if columns else " ".join(line.split())

    for line in filter(str.strip, wanted):
        pattern = line.split()
        matches = (
            index
            for index in range(position, len(found))
            if words_match(pattern, words[index], tolerance, _ANY_WORD)
            and not (columns and _word_ends(line) != _word_ends(found[index]))
        )
        if (match := next(matches, None)) is not None:
            position = match + 1
            continue
        yield f"-{shown(line)}"
        nearby = [*map(shown, found[position : position + 300])]
        yield from (f"+{near}" for near in difflib.get_close_matches(shown(line), nearby, n=1))


def _word_ends(line: str) -> list[int]:
    return [word.end() for word in re.finditer(r"\S+", line)]
