"""Where to send a user whose model gemjr cannot solve."""

import functools

from rmtools.files.errors import Key, Problem
from rmtools.system.mission import Mission
from rmtools.system.rare_keys import rare_takes

_RARE = "`rmtools sim3 INPUT --rare` does so where failures are rare"


class Advice:
    """The words that point to sim3. They name `--rare` only for a model that it accepts."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission

    @functools.cached_property
    def _rare(self) -> bool:
        return rare_takes(self.mission)

    @property
    def simulation(self) -> str:
        """The advice for a model that is refused."""
        return "use sim3, which simulates it" + f"; {_RARE}" * self._rare

    def refusal(self, feature: str, key: Key) -> Problem:
        """Return the refusal of a feature that has no exact solution."""
        return Problem(f"gemjr has no exact solution with {feature}; {self.simulation}", key)

    def estimation(self, measures: list[str]) -> str:
        """Return the clause that names the command which estimates some missing measures."""
        if not measures:
            return ""
        if all(name == "mttf" or name.startswith("steady") for name in measures):
            return "; `rmtools sim3 INPUT` estimates the like over a long phase"
        rare = ("unreliability" in measures or "mean_unavailability" in measures) and self._rare
        return "; `rmtools sim3 INPUT` estimates the mission's measures" + f", and {_RARE}" * rare
