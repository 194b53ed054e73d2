"""The `launcher` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.csrl.checks import launcher_problems
from rmtools.csrl.schema import LauncherSchema
from rmtools.files.errors import Problem


class Launcher(LauncherSchema):
    """A wing's rotary launchers in storage, on alert, in inspection and in generation exercises."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several keys."""
        yield from super().problems()
        yield from launcher_problems(self)
