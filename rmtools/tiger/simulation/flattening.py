"""Fewer gates for the kernel to climb: a series within a series is one series, and so for parallels."""

from collections import Counter
from dataclasses import replace

from rmtools.system.graphs import flatten
from rmtools.system.logic import Gate, Logic
from rmtools.tiger.airframe import Airframe


def flattened(airframe: Airframe) -> Logic:
    """Return the same nodes, with each gate that only its one parent looks at merged into it and emptied."""
    logic, first = airframe.logic, len(airframe.logic.units)
    uses = Counter(member for gate in logic.gates for member in gate.members)
    closed = {node for node, count in uses.items() if count > 1}
    closed |= {node for node, gate in enumerate(logic.gates, first) if gate.standby}
    for regime in airframe.regimes.values():
        closed |= {regime.root, *(one.node for one in regime.limits), *(rule.node for rule in regime.rules)}
    # Every gate comes after its members, so going backwards meets the outer ones first.
    gates, needed = list(logic.gates), set(closed)
    for node, gate in reversed(list(enumerate(logic.gates, first))):
        is_series = gate.need == len(gate.members)
        if uses[node] and node not in needed:
            gates[node - first] = Gate(0, ())
        elif not gate.standby and (is_series or gate.need == 1):
            members = flatten(logic, gate.members, series=is_series, closed=closed)
            gates[node - first] = Gate(len(members) if is_series else 1, tuple(members))
        needed.update(gates[node - first].members)
    return replace(logic, gates=gates)
