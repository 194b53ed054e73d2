"""The programs' FORMAT statements: what gfortran prints under each, and their table in the manual.

    python -m scripts.formats

compiles a program that writes sample values under every statement, compares our writer with it, and keeps
what it printed for the tests. It needs gfortran, so it is not part of CI.
"""

import importlib
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from rmtools.files.atomic import write_file
from rmtools.fortran.formats import Edit, parse_format
from rmtools.fortran.printer import format_records
from rmtools.fortran.statements import Statement
from scripts.tables import markdown_row, with_section

ROOT = Path(__file__).parent.parent
RECORD = ROOT / "tests/fortran/gfortran.json"
VALIDATION = ROOT / "docs/validation.md"
# Ties are exact in binary, since the writer settles a value to 12 digits and gfortran does not.
_REALS = (0.5, 12.375, 0.0, -0.0625, 7.0, 0.99999, -3.14159, 1234.5625, 0.03125, -1e-7, 98765432.5)
_INTEGERS = (1, 0, 42, -7, 999, 12345, -100)
_END = "=== end ==="
_KINDS = ("matched", "illegible", "different")


def statements() -> dict[str, list[Statement]]:
    """Return each program's statements, from its module `formats`."""
    found: dict[str, list[Statement]] = {}
    for path in sorted((ROOT / "rmtools").rglob("formats.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        values = vars(importlib.import_module(".".join(parts))).values()
        if own := [value for value in values if isinstance(value, Statement)]:
            found.setdefault(parts[1], []).extend(own)
    return found


def layouts() -> list[str]:
    """Return the text of every statement that is printed, each once."""
    return sorted({one.text for own in statements().values() for one in own if one.text})


def with_tables(page: str) -> str:
    """Return the validation page with the counts of the originals' statements, and the notes on them."""
    counts = ["| Program | Matched | Illegible | Deliberately different |", "|---|---|---|---|"]
    notes = ["| Program | Statements | Kind | Why |", "|---|---|---|---|"]
    for program, own in statements().items():
        # Where one label has several layouts, the least faithful speaks for it.
        ranked = sorted((one for one in own if one.label), key=lambda one: _KINDS.index(one.fidelity))
        originals = {one.label: one for one in ranked}.values()
        if originals:
            counts.append(markdown_row([program, *(sum(o.fidelity == k for o in originals) for k in _KINDS)]))
        labels: dict[tuple[str, str], list[str]] = {}
        for one in originals:
            if one.note:
                labels.setdefault((one.fidelity, one.note), []).append(one.label)
        notes += [markdown_row([program, "; ".join(names), *key]) for key, names in labels.items()]
    return with_section(with_section(page, "formats: counts", counts), "formats: notes", notes)


def _samples(text: str) -> list[list[Any]]:
    """Return lists of values for a statement: two that fill it, one that stops short and one that reverts."""
    parsed = parse_format(text)
    fields = [edit for edit in parsed.edits if edit.takes_value]
    again = [edit for edit in parsed.edits[parsed.reversion :] if edit.takes_value]
    lists = [fields, fields, fields[: len(fields) // 2], fields + again[:1]] if fields else [[]]
    return [
        [_sample(edit, 3 * turn + place) for place, edit in enumerate(edits)]
        for turn, edits in enumerate(lists)
    ]


def _sample(edit: Edit, number: int) -> Any:
    if edit.code == "A":
        # The writer's text stands for a variable as long as the field.
        return "PUMP 7 OF THE PORT SIDE"[: edit.width or None].ljust(edit.width)
    return _INTEGERS[number % len(_INTEGERS)] if edit.code == "I" else _REALS[number % len(_REALS)]


def _constant(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return f"{value:.17e}".replace("e", "d") if isinstance(value, float) else str(value)


def _gfortran(cases: list[tuple[str, list[Any]]]) -> list[list[str]]:
    """Return the records that gfortran writes for each case, with the old compilers' rounding and zero."""
    lines = ["open(6, round='compatible')"]
    for text, values in cases:
        lines += [
            f"write(6, {_constant(f'({text})')}) {', '.join(map(_constant, values))}",
            f"print '(a)', '{_END}'",
        ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "formats.f90").write_text("\n".join([*lines, "end", ""]), encoding="utf-8")
        options = ["-std=legacy", "-fno-sign-zero", "-ffree-line-length-none"]
        subprocess.run(["gfortran", *options, "formats.f90", "-o", "formats"], cwd=folder, check=True)
        output = subprocess.check_output([Path(folder, "formats")], text=True)
    groups = itertools.groupby(output.splitlines(), _END.__eq__)
    return [[record.rstrip() for record in records] for is_end, records in groups if not is_end]


def main() -> int:
    """Record what gfortran prints, rewrite the manual's tables, and return 1 if our writer differs."""
    cases = [(text, values) for text in layouts() for values in _samples(text)]
    rows = [[*case, records] for case, records in zip(cases, _gfortran(cases), strict=True)]
    version = subprocess.check_output(["gfortran", "--version"], text=True).splitlines()[0]
    lines = ",\n".join(map(json.dumps, rows))
    write_file(RECORD, f'{{"compiler": {json.dumps(version)}, "cases": [\n{lines}\n]}}\n')
    write_file(VALIDATION, with_tables(VALIDATION.read_text(encoding="utf-8")))
    wrong = 0
    for text, values, records in rows:
        if (ours := [record.rstrip() for record in format_records(text, *values)]) != records:
            wrong += 1
            print(f"{text}\n  gfortran {records}\n  ours     {ours}")
    print(f"{len(layouts())} layouts, {len(rows)} writes, {wrong} differences from {version}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
