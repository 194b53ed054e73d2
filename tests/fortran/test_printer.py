import pytest

from rmtools.fortran.printer import Printer, format_records


@pytest.mark.parametrize(
    ("statement", "value", "text"),
    [
        ("I4", 42, "  42"),
        ("I2", 100, "**"),
        ("F6.2", 3.14159, "  3.14"),
        ("F5.2", 0.125, " 0.13"),
        ("F5.2", 0.125 - 1e-16, " 0.13"),
        ("F5.2", 2.675, " 2.68"),
        ("F15.0", 1234567890123.0, " 1234567890123."),
        ("F4.3", 0.5, ".500"),
        ("F5.2", 123.0, "*****"),
        ("F5.0", 12.0, "  12."),
        ("F6.2", -0.001, "  0.00"),
        ("E11.4", 1234.56, " 0.1235E+04"),
        ("E11.4", 0.0, " 0.0000E+00"),
        ("1PE11.4", 1234.56, " 1.2346E+03"),
        ("E11.4", 0.99999, " 0.1000E+01"),
        ("A3", "PUMP", "PUM"),
    ],
)
def test_a_value_in_its_field(statement, value, text):
    assert format_records(statement, value) == [text]


def test_a_format_starts_again_for_more_values():
    assert format_records("'A', 2I2", 1, 2, 3) == ["A 1 2", "A 3"]


def test_carriage_control():
    printer = Printer()
    for record in ("1TOP", "0A  C", "+ B", "1NEXT", "+____"):
        printer.record(record)
    assert printer.text() == "TOP\n\nAB C\n\f\nNEXT\n____\n"


@pytest.mark.parametrize(
    ("statement", "value", "text"),
    [
        ("1X, I2", 12345, "  12345"),
        ("1X, F4.2", 10.5, "  10.50"),
        ("1X, I2", 12, " 12"),
        ("I4", 1000, " 1000"),
    ],
)
def test_only_a_value_that_does_not_fit_widens_its_field(statement, value, text):
    """In the last case the first digit would have been taken for carriage control."""
    assert format_records(statement, value, widen=True) == [text]


def test_a_fraction_may_start_at_its_point():
    assert format_records("F6.2, F6.2, F3.0", 0.5, -0.5, 0.0, leading_zero=False) == ["   .50  -.50 0."]
