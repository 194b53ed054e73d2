"""Expected values follow the FORTRAN 77 standard's rules for I, F and E editing."""

import pytest

from rmtools.fortran.fields import read_field
from rmtools.fortran.formats import parse_format


def read_formatted(statement, records, count):
    """Read `count` values under a whole FORMAT. A short record counts as blank-filled."""
    values = []
    record = column = scale = 0
    blanks_are_zeros = False
    for edit in parse_format(statement).steps(count):
        if edit.takes_value:
            text = records[record][column : column + edit.width].ljust(edit.width)
            values.append(read_field(text, edit, blanks_are_zeros=blanks_are_zeros, scale=scale))
            column += edit.width
        elif edit.code == "/":
            record, column = record + 1, 0
        elif edit.code in "XT":
            column = column + edit.width if edit.code == "X" else edit.width - 1
        elif edit.code == "P":
            scale = edit.width
        else:
            blanks_are_zeros = edit.code == "BZ"
    return values


@pytest.mark.parametrize(
    ("statement", "record", "values"),
    [
        ("I4,I4", "      17", [0, 17]),
        ("I4,I4", "  3", [3, 0]),
        ("I5", " -4 2", [-42]),
        ("BZ,I5", " -4 2", [-402]),
        ("F6.2", "  1375", [13.75]),
        ("F6.2", " 137.5", [137.5]),
        ("F8.0", "  2.5E-3", [0.0025]),
        ("F8.0", "  2.5d+2", [250.0]),
        ("F8.0", "   2.5-2", [0.025]),
        ("E8.2", "   125E1", [12.5]),
        ("2F3.1", "1.12.2", [1.1, 2.2]),
        ("2X,A3,T1,I2", "12abc", ["abc", 12]),
        ("2P,F5.0", "  50.", [0.5]),
    ],
)
def test_fields_read_as_in_fortran(statement, record, values):
    assert read_formatted(statement, [record], len(values)) == values


def test_a_used_up_format_takes_the_next_record():
    assert read_formatted("I1,(2I2)", ["1 2 3", " 4 5"], 5) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("statement", "record", "cause"),
    [
        ("I4", " 1.5", "a whole number"),
        ("I4", "  1O", "letter O for a zero"),
        ("F6.0", "  l2.5", "letter l for a one"),
        ("F6.0", " 1.2.3", "expected a number"),
        ("F6.0", " 1E999", "too large"),
        ("F6.0", "   NaN", "expected a number"),
    ],
)
def test_what_fortran_would_stop_on_is_refused(statement, record, cause):
    with pytest.raises(ValueError, match=cause):
        read_formatted(statement, [record], 1)
