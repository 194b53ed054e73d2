"""Stock levels with a special meaning. Reading them loads no compiler."""

UNLIMITED = 2**62
"""The stock of a shelf that never empties."""
