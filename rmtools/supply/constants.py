"""Numbers with a special meaning in supply. Reading them loads no compiler."""

UNLIMITED = 2**62
"""The stock of a shelf that never empties."""

NONE = -1
"""The end of a linked list, or no such thing."""
