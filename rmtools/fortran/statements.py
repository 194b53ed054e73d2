"""The layout of a printed line, stated once as data: a FORMAT statement beside its label in the original.

Each program keeps its statements as the constants of a module `listing/formats.py`. The counts in the
manual and the check against a FORTRAN compiler are both made from those modules.
"""

from typing import Literal, NamedTuple

Fidelity = Literal["matched", "illegible", "different", "added"]


class Statement(NamedTuple):
    """A FORMAT statement, and how it stands to the original program's."""

    text: str
    """What stands between the statement's parentheses; empty if the line is never printed."""
    fidelity: Fidelity
    label: str = ""
    """The original's routine and statement number, such as `MAIN 130`."""
    note: str = ""
    """What cannot be read, or what differs and why, as a sentence for the manual."""


def matched(label: str, text: str) -> Statement:
    """Return a statement that has the original's columns and is printed under its conditions."""
    return Statement(text, "matched", label)


def illegible(label: str, text: str, note: str) -> Statement:
    """Return a statement that the scan leaves in doubt, so that some of its columns are inferred."""
    return Statement(text, "illegible", label, note)


def different(label: str, text: str, note: str) -> Statement:
    """Return a statement that departs from the original on purpose, or with no text, one left out."""
    return Statement(text, "different", label, note)


def added(text: str) -> Statement:
    """Return the statement for a line that the original did not have."""
    return Statement(text, "added")
