"""The `system` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.system.checks import system_problems
from rmtools.system.schema import SystemSchema


class System(SystemSchema):
    """A repairable system on a mission in phases, for `sim3` and `gemjr`."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several keys."""
        yield from super().problems()
        yield from system_problems(self)
