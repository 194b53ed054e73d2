"""The `sortie` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.tiger.checks import sortie_problems
from rmtools.tiger.schema import SortieSchema


class Sortie(SortieSchema):
    """A fleet on a deployment, for `tiger` and `spares`. Times are in hours."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that take more than one mapping to see."""
        yield from super().problems()
        yield from sortie_problems(self)
