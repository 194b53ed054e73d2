"""The FORMAT writer against what gfortran printed. `python -m scripts.formats` makes that record again."""

import json

from rmtools.fortran.printer import format_records
from scripts import formats

CASES = json.loads(formats.RECORD.read_text(encoding="utf-8"))["cases"]


def test_the_writer_prints_what_gfortran_printed():
    for text, values, records in CASES:
        assert [record.rstrip() for record in format_records(text, *values)] == records, text


def test_gfortran_has_printed_every_layout():
    assert set(formats.layouts()) <= {text for text, _, _ in CASES}


def test_the_manual_counts_and_names_the_statements():
    page = formats.VALIDATION.read_text(encoding="utf-8")
    assert "<!-- formats: counts -->" in page
    assert formats.with_tables(page) == page
