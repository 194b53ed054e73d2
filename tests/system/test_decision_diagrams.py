"""Decision diagrams and cut sets against the enumeration of every state."""

import itertools
import math
import random

import numpy as np
import pytest

from rmtools.markov.effort import Effort, TooLargeError
from rmtools.system.bdd import modules, store
from rmtools.system.graphs import connected
from rmtools.system.logic import Gate, Graph, Logic
from rmtools.system.mdd import MDD, Threshold, Variable, minimal_cut_sets


def random_logic(seed, units=8):
    draw, gates = random.Random(seed), []
    for _ in range(draw.randint(1, 9)):
        nodes = range(units + len(gates))
        members = tuple(draw.sample(nodes, draw.randint(1, 4)))
        members += (nodes[-1],) * (nodes[-1] not in members and draw.random() < 0.7)
        if draw.random() < 0.25:
            edges = [(*draw.sample(range(5), 2), draw.choice(nodes)) for _ in range(draw.randint(2, 8))]
            edges += [(0, 2, members[0]), (2, 1, members[-1])]
            members = tuple(dict.fromkeys(edge[2] for edge in edges))
            gates.append(Gate(0, members, network=Graph(tuple("stabc"), tuple(edges))))
        else:
            gates.append(Gate(draw.choice([1, len(members), draw.randint(1, len(members))]), members))
    return Logic([f"u{n}" for n in range(units)], gates, {}), units + len(gates) - 1


def is_down(logic, root, failed):
    up = set(range(len(logic.units))) - set(failed)
    for node, gate in enumerate(logic.gates, len(logic.units)):
        if (1 in gate.network.reached(up)) if gate.network else len(up & set(gate.members)) >= gate.need:
            up.add(node)
    return root not in up


def diagram(logic, root, groups, states, effort=None):
    """Each group of units is one variable, whose outcomes are some `states` of those units."""
    gates, parents = {}, {node: [] for node in logic.beneath([root])}
    for node in parents:
        if gate := logic.gate(node):
            slack, edges = len(gate.members) - gate.need, gate.network.edges if gate.network else ()
            gates[node] = Threshold(slack, parents[node], edges)
            for member in gate.members:
                parents[member].append(node)
        else:
            gates[node] = Threshold(0, parents[node])
    variables = []
    for group, own in zip(groups, states, strict=True):
        used = [place for place, unit in enumerate(group) if unit in parents]
        variables.append(Variable({group[place]: 1 for place in used}, np.array(own)[:, used]))
    return MDD(gates, variables, effort or Effort())


@pytest.mark.parametrize("seed", range(150))
def test_chances_and_conditional_chances_agree_with_enumeration(seed):
    logic, root = random_logic(seed)
    draw = np.random.default_rng(seed)
    groups = np.split(draw.permutation(8), [[1, 2, 3, 4, 5, 6, 7], [3, 4, 6, 7]][seed % 2])
    every = [list(itertools.product((0, 1), repeat=len(group))) for group in groups]
    states = [[own[n] for n in draw.permutation(len(own))[: draw.integers(1, 12)]] for own in every]
    chances = [draw.dirichlet(np.ones(len(own))) for own in states]
    expected = [np.zeros((2, len(own))) for own in states]
    for outcomes in itertools.product(*(range(len(own)) for own in states)):
        flags = np.concatenate([own[outcome] for own, outcome in zip(states, outcomes, strict=True)])
        down = is_down(logic, root, np.concatenate(groups)[flags > 0].tolist())
        weight = math.prod(chance[outcome] for chance, outcome in zip(chances, outcomes, strict=True))
        for own, chance, outcome in zip(expected, chances, outcomes, strict=True):
            own[int(down), outcome] += weight / chance[outcome]
    made = diagram(logic, root, [group.tolist() for group in groups], states)
    assert made.evaluate([chance[:, None] for chance in chances])[:, 0] == pytest.approx(
        expected[0] @ chances[0]
    )
    for found, own in zip(made.given(chances), expected, strict=True):
        assert found == pytest.approx(own, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(100))
def test_cut_sets_are_all_minimal_and_come_likeliest_first(seed):
    logic, root = random_logic(seed)
    subsets = (set(c) for size in range(9) for c in itertools.combinations(range(8), size))
    cuts = [cut for cut in subsets if is_down(logic, root, cut)]
    minimal = sorted(sorted(cut) for cut in cuts if not any(other < cut for other in cuts))
    probabilities = np.random.default_rng(seed).choice([0, 0.001, 0.01, 0.1, 0.3, 1], 8)
    sets = minimal_cut_sets(logic, root, Effort())
    listed = list(sets.likeliest(probabilities))
    products = [probabilities[cut].prod() for cut in listed]
    assert sorted(listed) == minimal
    assert products == pytest.approx(sorted(products, reverse=True))
    assert sets.count() == len(minimal)
    assert sets.single_points() == [cut[0] for cut in minimal if len(cut) == 1]


def binary(logic, root, down, effort=None):
    units = [[unit] for unit in range(len(logic.units))]
    made = diagram(logic, root, units, [[(0,), (1,)]] * len(units), effort)
    return made, made.evaluate([np.array([[1 - down], [down]])] * len(units))[:, 0]


def shuffled_ring(count, seed):
    """A circular consecutive-2-out-of-n:F system, numbered and listed at random."""
    draw = random.Random(seed)
    ring = draw.sample(range(count), count)
    pairs = [Gate(1, (ring[n - 1], ring[n])) for n in draw.sample(range(count), count)]
    top = Gate(count, tuple(range(count, 2 * count)))
    return Logic([str(n) for n in range(count)], [*pairs, top], {}), 2 * count


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_writing_does_not_matter(seed):
    made, (up, _) = binary(*shuffled_ring(200, seed), 0.05)
    assert up == pytest.approx(np.trace(np.linalg.matrix_power([[0.95, 0.05], [0.95, 0]], 200)))
    assert sum(made.sizes) < 20_000


def test_the_compiled_store_makes_the_same_diagram(monkeypatch):
    made = []
    monkeypatch.setattr(modules, "_HEAD_START", 50)
    for steps in (10**9, 0):
        monkeypatch.setattr(store, "_INTERPRETED_STEPS", steps)
        (module,) = binary(*shuffled_ring(40, 0), 0.1)[0].modules
        made.append([(level.source, level.children.tolist()) for level in module])
    assert made[0] == made[1]


def test_too_much_work_is_refused():
    with pytest.raises(TooLargeError, match="decision diagram"):
        binary(*shuffled_ring(200, 0), 0.1, Effort(share=1e-4))


def test_a_grid_of_links_has_its_published_reliability():
    numbers = {(0, 0): 0, (6, 6): 1}
    for cell in itertools.product(range(7), repeat=2):
        numbers.setdefault(cell, len(numbers))
    ends = [
        (numbers[x, y], numbers[to]) for x, y in numbers for to in ((x + 1, y), (x, y + 1)) if to in numbers
    ]
    random.Random(1).shuffle(ends)
    graph = Graph(tuple(map(str, numbers)), tuple((*pair, link) for link, pair in enumerate(ends)))
    logic = Logic([str(link) for link in range(84)], [Gate(0, tuple(range(84)), network=graph)], {})
    assert binary(logic, 84, 0.1)[1][0] == pytest.approx(0.9756591210, abs=1e-10)


def test_connectivity_in_many_states_agrees_with_a_search():
    graph = Graph(tuple("stabc"), ((3, 4, 0), (0, 2, 1), (4, 1, 2), (2, 3, 3), (0, 4, 4), (2, 1, 0)))
    states = np.array(list(itertools.product((False, True), repeat=5)))
    expected = [1 in graph.reached(set(np.flatnonzero(row).tolist())) for row in states]
    assert connected(graph, dict(enumerate(states.T))).tolist() == expected
