"""The numbers by which the kernel knows a mission's laws, lists, crews and pools."""

from collections.abc import Iterable

from rmtools.sim3.kernel.state import NONE
from rmtools.stochastic.laws import Law
from rmtools.system.mission import Mission


class Numbering:
    """Gives out the rows of `World.laws` and the spans of `World.lists` while the tables are built."""

    def __init__(self, mission: Mission) -> None:
        self.laws: dict[Law | None, int] = {}
        self.lists: list[int] = []
        components = mission.system.components.values()
        # Crews that do only preventive jobs come last, which leaves the others their random streams.
        crews = [part.crew for part in components] + [part.preventive_crew for part in components]
        self.crews = {name: number for number, name in enumerate(dict.fromkeys(filter(None, crews)))}
        self.pools = {name: number for number, name in enumerate(mission.system.spares)}

    def span(self, entries: Iterable[int]) -> tuple[int, int]:
        """Store a list, and return where it starts and stops."""
        start = len(self.lists)
        self.lists.extend(entries)
        return start, len(self.lists)

    def law(self, law: Law | None) -> int:
        """Return a law's row. No law is a time that never comes."""
        return self.laws.setdefault(law, len(self.laws))

    def optional_law(self, law: Law | None) -> int:
        """Return a law's row, or NONE."""
        return self.law(law) if law else NONE

    def crew(self, name: str | None) -> int:
        """Return a crew's number, or NONE."""
        return self.crews[name] if name else NONE

    def pool(self, name: str | None) -> int:
        """Return a pool's number, or NONE."""
        return self.pools[name] if name else NONE
