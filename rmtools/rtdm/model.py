"""The `repair-time` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.rtdm.checks import repair_time_problems
from rmtools.rtdm.schema import RepairTimeSchema


class RepairTime(RepairTimeSchema):
    """An aircraft's subsystems, their repairs, and how the force flies, for `rtdm`."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several keys."""
        yield from super().problems()
        yield from repair_time_problems(self)
