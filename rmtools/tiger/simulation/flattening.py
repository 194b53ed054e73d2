"""Fewer gates for the kernel to climb: a series within a series is one series, and so for parallels."""

from collections import Counter
from dataclasses import replace

from rmtools.system.logic import Gate, Logic
from rmtools.tiger.airframe import Airframe


def flattened(airframe: Airframe) -> Logic:
    """The same nodes, but a gate that only its one parent looks at is merged into it and left empty."""
    logic = airframe.logic
    uses = Counter(member for gate in logic.gates for member in gate.members)
    kept = {node for node, count in uses.items() if count > 1}
    for regime in airframe.regimes.values():
        kept |= {regime.root, *(one.node for one in regime.limits), *(rule.node for rule in regime.rules)}
    first, gates = len(logic.units), list(logic.gates)
    for index, gate in enumerate(gates):
        if gate.standby:
            continue
        need, members = gate.need, []
        for member in gate.members:
            inner = gates[member - first] if member >= first and member not in kept else None
            if inner is None or inner.standby or not _can_merge(gate, inner):
                members.append(member)
                continue
            members += inner.members
            need += inner.need - 1
            gates[member - first] = Gate(0, ())
        gates[index] = Gate(need, tuple(members))
    return replace(logic, gates=gates)


def _can_merge(outer: Gate, inner: Gate) -> bool:
    are_series = all(gate.need == len(gate.members) for gate in (outer, inner))
    return are_series or outer.need == inner.need == 1
