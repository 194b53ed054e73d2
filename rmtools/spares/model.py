"""The `spares` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.spares.checks import spares_problems
from rmtools.spares.schema import SparesSchema


class Spares(SparesSchema):
    """Repairable spares at a tree of sites, resupplied one for one. All times and rates share one unit."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several keys."""
        yield from super().problems()
        yield from spares_problems(self)
