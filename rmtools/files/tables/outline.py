"""Indentured lists, where a level such as `2` or a number such as `1.2` puts rows inside others."""

import itertools
import re
from collections.abc import Sequence

from rmtools.files.tables.form import Entries
from rmtools.files.tables.terms import Measure, Term

_HEADINGS = (["level"], ["lvl"], ["wbs"], ["wbs", "code"], ["wbs", "number"], ["outline"], ["pbs"])


_KINDS = {"lru": 1, "wra": 1, "sru": 2, "sra": 2}


def _depth(text: str) -> int | None:
    if text.casefold() in _KINDS:
        return _KINDS[text.casefold()]
    if re.fullmatch(r"\.*[0-9]{1,2}", text):
        return int(text.lstrip("."))
    return ord(text) - ord("A") + 1 if re.fullmatch("[A-J]", text) else None


def _parents(marks: Sequence[str]) -> list[int | None]:
    """Return for each row the row that it is inside, if there is one."""
    if any(re.fullmatch(r"[0-9]+(?:\.[0-9]+)+", mark) for mark in marks):
        numbers = [re.sub(r"(?:\.0)+$", "", mark) for mark in marks]
        rows = {number: row for row, number in enumerate(numbers) if number}
        return [rows.get(number.rpartition(".")[0]) for number in numbers]
    parents: list[int | None] = []
    chain: list[tuple[int, int]] = []
    for row, mark in enumerate(marks):
        depth = _depth(mark) or 0
        chain = [link for link in chain if link[0] < depth]
        parents.append(chain[-1][1] if chain else None)
        chain += [(depth, row)] * bool(mark)
    return parents


def is_outline(words: Sequence[str], marks: Sequence[str]) -> bool:
    """Return whether a column with these words for its heading, and these cells, nests the rows."""
    is_headed = words in _HEADINGS or all(mark.casefold() in _KINDS for mark in marks)
    if not is_headed or all(parent is None for parent in _parents(marks)):
        return False
    depths = [depth for mark in marks if (depth := _depth(mark)) is not None]
    if len(depths) < len(marks):
        return any("." in mark for mark in marks)
    # A level of maintenance or of criticality comes in any order, and a serial number never falls back.
    is_serial = len(depths) > 3 and depths == sorted(set(depths))
    return (
        not is_serial and depths[0] == min(depths) and all(b <= a + 1 for a, b in itertools.pairwise(depths))
    )


def _mark(text: str) -> dict[str, str]:
    if _depth(text) is None and not re.fullmatch(r"[0-9]+(?:\.[0-9]+)*", text):
        raise ValueError("expected a level such as 2 or B, or a number such as 1.2")
    return {"indenture": text}


INDENTURE = Term("indenture", (), Measure.TEXT, "indenture level, indenture code, bom level", parse=_mark)


def assemblies(entries: Entries) -> dict[str, str]:
    """Take the `indenture` out of each entry, and return the assembly of each entry that is inside one."""
    names = list(entries)
    parents = _parents([entry.pop("indenture", "") for entry in entries.values()])
    return {name: names[row] for name, row in zip(names, parents, strict=True) if row is not None}
