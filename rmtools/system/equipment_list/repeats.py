"""Rows that count failures twice: a rate rolled up from other rows, or a redundant set given again."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence

from rmtools.files.errors import Problem
from rmtools.files.tables.form import Entries
from rmtools.files.tables.grid import some
from rmtools.files.tables.positions import rate_of
from rmtools.files.tables.rows import name_pattern
from rmtools.files.tables.values import spelt

# A rolled-up MTBF is often rounded to three or four digits.
_ROUNDING = 2e-3
_FEWEST_ROWS = 3
_OF_THE_WHOLE = re.compile(r"\b(?:total|overall|complete|whole|combined|result|series)\b", re.IGNORECASE)
_LETTERED = re.compile(r"(.*[0-9])[ -]?[A-F]")
_SET = re.compile(r".*[0-9][ -]?A(?:/[B-F])+")


def check_roll_ups(components: Entries) -> Iterator[Problem]:
    """Leave out or refuse the rows whose failure rates are the sums of all the others', block by block."""
    rates = {name: (rate_of(keys) or 0) * keys.get("count", 1) for name, keys in components.items()}
    names = [name for name, rate in rates.items() if rate > 0]
    for order in (names[::-1], names):
        heads = [order[row] for row in _heads([rates[name] for name in order])]
        heads = [name for name in names if name in heads and name not in components.vouched]
        if len(heads) == 1 and _OF_THE_WHOLE.search(f"{heads[0]} {components[heads[0]].get('name', '')}"):
            yield from components.noting(heads, "this row is taken for the whole system, and not read")
            del components[heads[0]]
            return
        if heads and not _may_be_chance(heads, components):
            cause = f"the failure rates of {some(heads)} are the sums of those of the rows beside them"
            yield components.problem(heads[0], f"{cause}; {_cure(components, heads)}")
            return


def _heads(rates: Sequence[float]) -> list[int]:
    """Return the rows that each sum up the block below, or none unless such blocks fill the whole list."""
    if len(rates) <= _FEWEST_ROWS:
        return []
    if math.isclose(rates[0], math.fsum(rates[1:]), rel_tol=_ROUNDING):
        return [0]
    heads = [0]
    while (start := heads[-1] + 1) <= len(rates):
        sums = enumerate(itertools.accumulate(rates[start:]), 1)
        size = next((n for n, total in sums if math.isclose(total, rates[start - 1], rel_tol=_ROUNDING)), 0)
        if not size:
            return []
        heads.append(start + size)
    # Equal rates side by side would each pass for a block of one.
    return heads[:-1] if len(rates) >= _FEWEST_ROWS * (len(heads) - 1) else []


def _may_be_chance(heads: Sequence[str], components: Entries) -> bool:
    """Return whether some rows are tagged like the others, and have round numbers, which often add up."""
    forms = {name_pattern(name) for name in components if name not in heads and re.search("[0-9]", name)}
    numbers = (components[name].get("mtbf") or components[name]["failure_rate"] for name in heads)
    return forms >= set(map(name_pattern, heads)) and all(float(f"{n:.2g}") == n for n in numbers)


def _cure(components: Entries, names: Sequence[str]) -> str:
    skip, keep = (spelt({components.rows[name].line: is_read for name in names}) for is_read in (False, True))
    return f"give `rows: {skip}` to leave them out, or `rows: {keep}` to read them"


def check_sets(components: Entries) -> Iterator[Problem]:
    """Yield the doubts about tags such as `P-1A` and `P-1B`, in a model whose rows are all in series."""
    sets: dict[str, list[str]] = {}
    for name in components:
        if lettered := _LETTERED.fullmatch(name):
            sets.setdefault(lettered[1], []).append(name)
    repeats, singles = [], []
    for names in sets.values():
        sizes = {(components[name].get("count", 1), components[name].get("required")) for name in names}
        count, required = sizes.pop()
        if sizes or len(names) == 1:
            continue
        if count == len(names) and (required or count) < count:
            repeats += [name for name in names[1:] if name not in components.vouched]
        elif count == 1 and required is None:
            singles += names
    if repeats:
        cause = f"{some(repeats)} may be units of the redundant sets on the rows above them, counted again"
        yield components.problem(repeats[0], f"{cause}; {_cure(components, repeats)}")
    cure = "for a redundant set, give one row with its quantity and the number required"
    yield from components.noting(singles, f"these are in series, so all are needed; {cure}")
    lone = [name for name, keys in components.items() if _SET.fullmatch(name) and "count" not in keys]
    yield from components.noting(lone, "these tags name several units, but are read as one")
