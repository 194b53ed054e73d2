"""The `allocation` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.allocation.checks import allocation_problems
from rmtools.allocation.schema import AllocationSchema
from rmtools.files.errors import Problem


class Allocation(AllocationSchema):
    """Slots to fill for the highest reliability within limits, or at least cost for a required one."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that take more than one mapping to see."""
        yield from super().problems()
        yield from allocation_problems(self)
