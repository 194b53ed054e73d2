"""A cap on a search's work. It counts steps and not seconds, so every machine stops at the same place."""

from dataclasses import dataclass


class TooLargeError(Exception):
    """The search would take more work or memory than it is allowed."""


@dataclass
class Effort:
    """The work that a search may still do."""

    left: float
    """In steps of some nanoseconds, such as one comparison of two designs."""

    def spend(self, steps: float) -> None:
        """Count some work, and raise if it is more than is left."""
        self.left -= steps
        if self.left < 0:
            raise TooLargeError
