"""The `network` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.slam.checks import network_problems
from rmtools.slam.schema import NetworkSchema


class Network(NetworkSchema):
    """A discrete SLAM network."""

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that span several statements."""
        yield from super().problems()
        yield from network_problems(self, events=0)
        yield from self.unused_changes(self.runs)
