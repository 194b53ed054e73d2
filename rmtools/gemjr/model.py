"""The `chain` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.gemjr.checks import chain_problems
from rmtools.gemjr.schema import ChainSchema


class Chain(ChainSchema):
    """A continuous-time Markov chain, for `gemjr`."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several keys."""
        yield from super().problems()
        yield from chain_problems(self)
