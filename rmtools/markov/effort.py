"""How hard to try. Work is counted and never timed, so the same input always gives the same answer."""

from dataclasses import dataclass, replace

from rmtools.files import limits

TOLERANCE = 1e-7
TOO_MANY_STATES = "more Markov states than the limits allow"


class TooLargeError(Exception):
    """A calculation would pass a limit. The message completes "an exact solution needs ..."."""

    part: str | None = None
    """Something in the stage that needs it."""

    @property
    def reason(self) -> str:
        """Why an answer is missing, in words to follow "since"."""
        return f"an exact solution needs {self}"


class NotMarkovError(TooLargeError):
    """No chain of any size describes some feature. The message names the feature."""

    @property
    def reason(self) -> str:
        """Why an answer is missing, in words to follow "since"."""
        return f"gemjr has no exact solution with {self}"


@dataclass(frozen=True)
class Effort:
    """The tolerance, and the limits on the work spent to meet it."""

    tolerance: float = TOLERANCE
    """The error sought, as a share of the chance of failure."""
    share: float = 1.0
    """The part of each limit that may be used."""
    insistent: bool = False
    """Whether to go on to the limits for the tolerance, and not settle early for a fair bound."""

    def lesser(self) -> "Effort":
        """Return the effort for a side answer, which must not hold up the main ones."""
        return replace(self, share=self.share / 8)

    @property
    def states(self) -> int:
        """The most states that one chain may meet."""
        return int(self.share * limits.MARKOV_STATES)

    @property
    def cells(self) -> float:
        """Bytes of state that may be written while listing transitions."""
        return self.share * 1.2e9

    @property
    def products(self) -> float:
        """Multiplications by an entry of a sparse matrix. Each takes about a nanosecond."""
        return self.share * 4e10
