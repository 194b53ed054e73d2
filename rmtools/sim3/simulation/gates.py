"""The kernel's tables for the gates that do more than count: standby, load sharing, networks and capacity."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from rmtools.jit.records import Table, blank_table, table_of
from rmtools.sim3.kernel import records, state
from rmtools.sim3.kernel.networks import maximum_flow
from rmtools.sim3.kernel.records import Arcs, Combination
from rmtools.sim3.kernel.state import NONE
from rmtools.sim3.simulation.numbering import Numbering
from rmtools.system.logic import Gate
from rmtools.system.mission import Mission
from rmtools.system.structure import ragged


class Gates:
    """A mission's special gates, each kind numbered in the order of its nodes."""

    def __init__(self, mission: Mission, numbering: Numbering) -> None:
        self.mission, self.logic, self.span = mission, mission.logic, numbering.span
        gates = dict(enumerate(self.logic.gates, len(mission.owners)))
        self.standbys = {node: g for node, g in gates.items() if g.standby and g.need < len(g.members)}
        self.sharings = {node: gate for node, gate in gates.items() if gate.load_sharing}
        self.graphs = {node: gate.network for node, gate in gates.items() if gate.network}
        roots = {step.root for step in mission.steps} if self.standbys else set()
        sharing = [pair for root in roots for pair in mission.shared_members(root).items()]
        self.shared = {member for member, _ in sharing}
        self.decided = {node for _, nodes in sharing for node in nodes} | set(self.graphs)
        self.decided |= {node for node, gate in self.standbys.items() if _stalls(gate)}
        self.seats_above: list[list[int]] = [[] for _ in mission.owners]
        self.sharings_above: list[list[int]] = [[] for _ in mission.owners]
        self.groups, self.seats = self._standby_tables()
        self.sharing_table = table_of(records.LoadSharing, self._sharing_rows())
        self.networks, self.arcs = self._network_tables()
        self._phase_spans: dict[int, dict[str, object]] = {}

    def in_phase(self, root: int) -> dict[str, object]:
        """Return the spans of the standby and the load-sharing groups beneath a phase's root."""
        if root not in self._phase_spans:
            nodes = self.logic.beneath([root]) if self.standbys or self.sharings else set()
            self._phase_spans[root] = {
                name: self.span(number for number, node in enumerate(kind) if node in nodes)
                for name, kind in (("groups", self.standbys), ("sharings", self.sharings))
            }
        return self._phase_spans[root]

    @property
    def load_factors(self) -> list[float]:
        """The factors of all the load-sharing groups, end to end."""
        return [factor for gate in self.sharings.values() for factor in gate.load_sharing]

    def _units(self, node: int) -> list[int]:
        return sorted(unit for unit in self.logic.beneath([node]) if unit < len(self.mission.owners))

    def _standby_tables(self) -> tuple[Table[state.Group], Table[state.StandbyMember]]:
        groups: list[dict[str, object]] = []
        seats: list[dict[str, object]] = []
        twins: dict[int, list[int]] = {}
        for node, gate in self.standbys.items():
            assert gate.standby is not None
            rule = {"start": gate.standby.start, "stalls": _stalls(gate), "is_decided": node in self.decided}
            places = {"first_seat": len(seats), "last_seat": len(seats) + len(gate.members) - 1}
            for member in gate.members:
                units = self._units(member)
                earlier = twins.setdefault(member, []) if member in self.shared else []
                if earlier:
                    seats[earlier[-1]]["next_twin"] = len(seats)
                for unit in () if earlier else units:
                    self.seats_above[unit].append(len(seats))
                earlier.append(len(seats))
                seats.append(
                    {
                        "group": len(groups),
                        "node": member,
                        "idle_rate": gate.standby.idle_rate,
                        "units": self.span(units),
                        "first_twin": earlier[0],
                        "next_twin": NONE,
                    }
                )
            groups.append({"node": node, "need": gate.need, **rule, **places})
        return table_of(state.Group, groups), table_of(state.StandbyMember, seats)

    def _sharing_rows(self) -> Iterator[dict[str, object]]:
        first = 0
        for number, (node, gate) in enumerate(self.sharings.items()):
            units = self._units(node)
            for unit in units:
                self.sharings_above[unit].append(number)
            factors = first, first + len(gate.load_sharing)
            yield {"node": node, "units": self.span(units), "factors": factors, "factor": 1.0}
            first = factors[1]

    def _network_tables(self) -> tuple[Table[records.Network], Arcs]:
        """Arcs 2k and 2k + 1 are link k's two directions, until they are sorted by their tails."""
        sizes = [len(graph.vertices) for graph in self.graphs.values()]
        firsts = [0, *itertools.accumulate(sizes)]
        listed = [
            (first + tail, first + head, node)
            for first, graph in zip(firsts, self.graphs.values(), strict=False)
            for one, other, node in graph.edges
            for tail, head in ((one, other), (other, one))
        ]
        leaving: list[list[int]] = [[] for _ in range(firsts[-1])]
        for arc, (tail, _, _) in enumerate(listed):
            leaving[tail].append(arc)
        starts, order = ragged(leaving)
        _, heads, nodes = np.array(listed, np.int64).reshape(-1, 3)[order].T.copy()
        scratch = (np.zeros(firsts[-1], np.int64) for _ in range(3))
        arcs = Arcs(starts, heads, np.argsort(order)[order ^ 1], nodes, np.zeros(len(order)), *scratch)
        return blank_table(records.Network, len(sizes), first_vertex=firsts[:-1], vertices=sizes), arcs

    def rules(self) -> Table[state.Rule]:
        """Return each node's rule."""
        count = len(self.logic.units) + len(self.logic.gates)

        def numbered(nodes: Iterable[int]) -> list[int]:
            numbers = {node: number for number, node in enumerate(nodes)}
            return [numbers.get(node, NONE) for node in range(count)]

        watchful = (gate for gate in self.logic.gates if gate.network or gate.load_sharing)
        watched = {member for gate in watchful for member in gate.members}
        return blank_table(
            state.Rule,
            count,
            network=numbered(self.graphs),
            sharing=numbered(self.sharings),
            group=numbered(self.standbys),
            is_decided=[node in self.decided for node in range(count)],
            has_watchful_parent=[node in watched for node in range(count)],
        )

    def flows(self, peak: float) -> Table[records.Flow]:
        """Return each node's nominal capacity. None need be above the peak demand, so none is infinite."""
        given = (self.mission.component(unit).capacity for unit in range(len(self.logic.units)))
        nominals = [peak if capacity is None else min(capacity, peak) for capacity in given]
        combinations, totals = [Combination.WHOLE] * len(nominals), [0.0] * len(nominals)
        networks = iter(np.asarray(self.networks)[["first_vertex", "vertices"]].tolist())
        for node, gate in enumerate(self.logic.gates, len(nominals)):
            members = [nominals[member] for member in gate.members]
            if gate.network:
                source, vertices = next(networks)
                own = slice(self.arcs.starts[source], self.arcs.starts[source + vertices])
                self.arcs.residuals[own] = [nominals[link] for link in self.arcs.nodes[own]]
                is_limited = any(self._sets_limit(unit, peak) for unit in self._units(node))
                combination = Combination.MAXIMUM_FLOW if is_limited else Combination.WHOLE
                nominal = float(maximum_flow(self.arcs, source, vertices, peak))
            elif node in self.standbys:
                combination, nominal = Combination.RUNNING_SUM, sum(sorted(members)[-gate.need :])
            elif gate.adds_capacities:
                combination, nominal = Combination.SUM, sum(members)
            else:
                combination, nominal = Combination.LEAST, min(members)
            nominals.append(min(nominal, peak))
            combinations.append(combination)
            totals.append(sum(members))
        return blank_table(
            records.Flow, len(nominals), combination=combinations, nominal=nominals, members_nominal=totals
        )

    def _sets_limit(self, unit: int, peak: float) -> bool:
        capacity = self.mission.component(unit).capacity
        return capacity is not None and capacity < peak


def _stalls(gate: Gate) -> bool:
    return gate.standby is not None and gate.standby.failed_start == "group" and gate.standby.start < 1
