"""Makes one unit of a standby group in which some life is not exponential, or says why it cannot."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence

from rmtools.files.errors import InputError
from rmtools.gemjr.decomposition.stage import Ageing, Kind
from rmtools.gemjr.standby_life.convolution import Member, StandbyLife
from rmtools.gemjr.standby_life.pair import PairLife
from rmtools.stochastic.laws import Law
from rmtools.system.mission import Mission

_MOST_CHANGES = 40


class Merger:
    """A standby group in which some life is not exponential."""

    def __init__(self, mission: Mission, node: int, parents: Mapping[int, Sequence[int]]) -> None:
        self.mission, self.node, self.parents = mission, node, parents
        logic, gate = mission.logic, mission.logic.gate(node)
        assert gate
        self.gate, self.inside = gate, logic.beneath(gate.members)
        self.units = sorted(each for each in self.inside if not logic.gate(each))
        self.names = list(dict.fromkeys(mission.owners[unit] for unit in self.units))
        self.clocks = {tuple(step.phase.factor(name) for step in mission.steps) for name in self.names}
        self.members = tuple(map(self._member, gate.members))
        self.changes = self._changes()

    def _member(self, node: int) -> Member:
        mission, logic = self.mission, self.mission.logic
        names = [mission.owners[unit] for unit in sorted(logic.beneath([node])) if not logic.gate(unit)]
        failed = 0.0
        for name in names:
            failed += (1 - failed) * mission.system.components[name].failure_probability
        return Member(tuple(law for name in names if (law := self._life(name))), failed)

    def _life(self, name: str) -> Law | None:
        part = self.mission.system.components[name]
        try:
            return part.life_law.scaled(1 / part.utilisation) if part.life_law else None
        except ValueError:
            message = "its life divided by this is too long or too short to hold"
            raise InputError.of(message, ("components", name, "utilisation")) from None

    def _changes(self) -> tuple[float, ...]:
        """The members' ages at which the group leaves the diagram and comes back, while that matters."""
        mission = self.mission
        beneath = {root: mission.logic.beneath([root]) for root in {step.root for step in mission.steps}}
        phases = [
            (pace * step.phase.duration, self.node in nodes, self.gate.members[0] in nodes)
            for step, pace in zip(mission.steps, min(self.clocks), strict=True)
            for nodes in [beneath[step.root]]
        ]
        legs = list(itertools.dropwhile(lambda leg: not leg[2], phases[::-1] * mission.system.cycles))
        changes, age = list[float](), 0.0
        for gain, held, _ in reversed(legs):
            if gain and held == bool(len(changes) % 2):
                changes.append(age)
            age += gain
        return tuple(changes)

    def _is_used_whole(self) -> bool:
        """Whether every other group asks only whether some member is up, as this one does."""
        members = set(self.gate.members)
        for node in self.inside:
            for parent in set(self.parents[node]) - self.inside - {self.node}:
                other = self.mission.logic.gate(parent)
                assert other
                if not (node in members <= set(other.members) and self.gate.need == other.need == 1):
                    return False
        return True

    def obstacle(
        self, standbys: Collection[int], renewed: Collection[int], kinds: Sequence[Kind], *, flagged: bool
    ) -> str | None:
        """Return why the group cannot act as one unit, in words to follow "a standby group that"."""
        mission, need, standby = self.mission, self.gate.need, self.gate.standby
        assert standby
        gates = [gate for node in self.inside if (gate := mission.logic.gate(node))]
        obstacles = {
            "has a member with redundancy of its own": any(gate.need < len(gate.members) for gate in gates),
            "shares a spare, or is ended by a failed change-over": flagged,
            "has a common cause, load sharing or stopped ageing": any(k.shocks or k.pauses for k in kinds)
            or any(gate.load_sharing for gate in gates),
            "is inside another standby group, or shares members with one": not self.inside.isdisjoint(
                mission.logic.beneath(set(standbys) - {self.node})
            ),
            "is repaired": any(kind.repair_rate for kind in kinds),
            "is renewed": any(unit in renewed for unit in self.units),
            "has a member with a fixed or empirical life, or none": not all(
                member.laws and not any(law.is_discrete for law in member.laws) for member in self.members
            ),
            "has members that another group needs apart": not self._is_used_whole(),
            "has phases that treat its members differently": len(self.clocks) > 1
            or any(name in step.phase.life for name in self.names for step in mission.steps),
            "has more than two members, and a failure_probability or a phase that leaves it out": (
                len(self.members) > 2
                and bool(self.changes or any(member.failure_probability for member in self.members))
            ),
            f"enters or leaves the diagram more than {_MOST_CHANGES} times": len(self.changes)
            > _MOST_CHANGES,
            "needs several members, unless they are alike and cold": need > 1
            and (len(set(self.members)) > 1 or standby.idle_rate > 0),
        }
        return next((words for words, applies in obstacles.items() if applies), None)

    def _capacity(self, capacities: Mapping[int, float]) -> float:
        """Return what the group delivers while it is up, or NaN if that depends on which members are."""
        beneath = (self.mission.logic.beneath([member]) for member in self.gate.members)
        first, *others = {min(capacities.get(node, math.inf) for node in nodes) for nodes in beneath}
        gates = filter(None, map(self.mission.logic.gate, self.inside))
        alone = len(self.parents[self.gate.members[0]]) == 1 and not any(gate.abreast for gate in gates)
        return self.gate.need * first if not others and (alone or first == math.inf) else math.nan

    def kind(self, capacities: Mapping[int, float]) -> Kind:
        """Return the one unit that the group acts as, given the capacity of each of its own."""
        need, standby, (clock,) = self.gate.need, self.gate.standby, self.clocks
        assert standby
        group = self.members, need, standby
        life = PairLife(*group, self.changes) if len(self.members) == 2 else StandbyLife(*group)
        return Kind(
            1,
            (0.0,) * len(clock),
            tuple(Ageing(life, pace) for pace in clock),
            failure_probability=math.prod(member.failure_probability for member in self.members),
            capacity=self._capacity(capacities),
        )
