"""Binary decision diagrams (BDDs) of groups, as the levels that the search steps through."""

from collections.abc import Callable, Sequence

from rmtools.allocation.designs import FAILED, MET, Level
from rmtools.allocation.effort import Effort

_STEPS_PER_NODE = 500


def threshold_levels(need: int, size: int, effort: Effort) -> list[Level]:
    """Return the BDD of a k-of-n group, whose nodes are the numbers of members still needed."""

    def after(place: int, needed: int) -> tuple[int, int]:
        return needed - 1 or MET, FAILED if needed >= size - place else needed

    return _levels(need, size, after, effort)


def _levels(
    whole: int, size: int, after: Callable[[int, int], tuple[int, int]], effort: Effort
) -> list[Level]:
    """Return a BDD level by level. `after` gives what is left to meet once a member is up, and down."""
    levels, demands = [], [whole]
    for place in range(size):
        effort.spend(_STEPS_PER_NODE * len(demands))
        outcomes = [after(place, demand) for demand in demands]
        demands = sorted({demand for pair in outcomes for demand in pair} - {MET, FAILED})
        column = {MET: MET, FAILED: FAILED} | {demand: index for index, demand in enumerate(demands)}
        levels.append(Level(*(tuple(column[pair[side]] for pair in outcomes) for side in (0, 1))))
    return levels


class BDD:
    """A reduced, ordered binary decision diagram, for groups whose members share slots.

    A function is `MET`, `FAILED` or the number of a node, which asks whether the member at one place is up.
    """

    def __init__(self, size: int, effort: Effort) -> None:
        self._size, self._effort = size, effort
        self._nodes: list[tuple[int, int, int]] = []
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}

    def member(self, place: int) -> int:
        """Return the function that is met when the member at a place is up."""
        return self._node(place, MET, FAILED)

    def at_least(self, need: int, members: Sequence[int]) -> int:
        """Return the function that is met when at least `need` of these functions are."""
        met_by_later = {0: MET}
        for place in reversed(range(len(members))):
            met_by_later = {0: MET} | {
                count: self._if_then_else(
                    members[place], met_by_later[count - 1], met_by_later.get(count, FAILED)
                )
                for count in range(max(need - place, 1), min(need, len(members) - place) + 1)
            }
        return met_by_later[need]

    def levels(self, function: int) -> list[Level]:
        """Return a function's diagram as a level for each member."""
        return _levels(function, self._size, self._after, self._effort)

    def _after(self, place: int, function: int) -> tuple[int, int]:
        return self._nodes[function][1:] if self._place(function) == place else (function, function)

    def _place(self, function: int) -> int:
        return self._size if function in (MET, FAILED) else self._nodes[function][0]

    def _node(self, place: int, if_up: int, if_down: int) -> int:
        if if_up == if_down:
            return if_up
        node = place, if_up, if_down
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
        return self._numbers[node]

    def _if_then_else(self, test: int, then: int, otherwise: int) -> int:
        if test in (MET, FAILED) or then == otherwise:
            return then if test == MET else otherwise
        functions = test, then, otherwise
        if functions not in self._choices:
            self._effort.spend(_STEPS_PER_NODE)
            place = min(map(self._place, functions))
            ups, downs = zip(*(self._after(place, function) for function in functions), strict=True)
            self._choices[functions] = self._node(place, self._if_then_else(*ups), self._if_then_else(*downs))
        return self._choices[functions]
