"""The network that a launcher model runs: its blanks filled in, then the parts that the report lacked."""

from collections.abc import Iterator, Mapping

from rmtools.csrl.schema import PARTS, LauncherSchema, Spare
from rmtools.csrl.sites import Site, empirical_tables, settings, table_variables, values_in, with_values
from rmtools.csrl.standard import standard_network
from rmtools.csrl.times import Observations, expression_of
from rmtools.files.errors import Key, Problem, over_limit
from rmtools.slam.checks import network_problems
from rmtools.slam.expressions import HIGHEST_INDEX, spelt
from rmtools.slam.nodes import Node
from rmtools.slam.schema import Net
from rmtools.slam.wiring import Wiring, highest_attribute

EVENTS = 8
FILES = {"storage": 2, "alert": 3, "inspection": 4, "exercise": 5, "controller": 14, "test": 18}
"""Where the events put launchers."""
SWAPS = {"interface_unit": "rep4", "relay": "rep5"}
"""The node at which each spare is called for."""
_ATTRIBUTES = 23
_SPARES_STREAM = 8
_LONGEST_HORIZON = 1e7
_MOST_ROUNDS = 500_000


def filled_network(model: LauncherSchema) -> Net:
    """Return the model's network with its blanks filled from the named parameters."""
    net = model.network or standard_network()
    found = values_in(net)
    return with_values(net, {site: value for _, site, value in settings(model) if found.get(site, 0) is None})


def first_free_attribute(model: LauncherSchema) -> int:
    """Return the first unused attribute. It stays 0, and the next marks an operating launcher."""
    return 1 + max(_ATTRIBUTES, highest_attribute(model.network) if model.network else 0)


def full_network(model: LauncherSchema) -> Net:
    """Return the network that is run, with the rate factors and the spares added."""
    net, free = filled_network(model), first_free_attribute(model)
    nodes = _with_rates(model, net.nodes, free + 1)
    for part, spare in model.spares:
        if spare:
            label = SWAPS[part]
            nodes = [
                node.model_copy(update={"name": f"{part}_swap"}) if node.name == label else node
                for node in nodes
            ]
            nodes += _stockroom(part, spare, free, empirical_tables(model))
    return net.model_copy(update={"nodes": nodes, "variables": net.variables | table_variables(model)})


def _with_rates(model: LauncherSchema, nodes: list[Node], operating: int) -> list[Node]:
    """Return the nodes with each new life divided by the part's rate where the launcher is."""
    rates = {}
    for attribute, part in enumerate(PARTS, 14):
        stored, working = getattr(model.storage_rate, part), getattr(model.operating_rate, part)
        if (stored, working) != (1, 1):
            rates[f"atrib({attribute})"] = f"({spelt(stored)}+({spelt(working - stored)})*atrib({operating}))"

    def scaled(assignment: str) -> str:
        life, _, time = assignment.partition("=")
        return f"{life}=tnow+({time}-tnow)/{rates[life]}" if life in rates else assignment

    return [
        node.model_copy(update={"assign": [*map(scaled, node.assign)]}) if node.assign and rates else node
        for node in nodes
    ]


def _stockroom(
    part: str, spare: Spare, blank_attribute: int, tables: Mapping[Observations, int]
) -> list[Node]:
    """Return the nodes that match a launcher with a spare while its failed unit goes for repair."""
    wait, shelf, repair = (f"{part}_{place}" for place in ("wait", "shelf", "repair"))
    ways = [(spare.shop_time, spare.shop_share), (spare.depot_time, 1 - spare.shop_share)]
    returns = [
        {"duration": expression_of(time, _SPARES_STREAM, tables), "probability": share, "to": shelf}
        for time, share in ways
        if time
    ]
    routes = [{"queue": wait, "to": f"{part}_swap"}, {"queue": shelf}]
    nodes = [
        # Whatever ran off the end of the network still leaves it.
        {"terminate": {}},
        {"name": SWAPS[part], "activities": [{"to": wait}, {"to": repair}]},
        {"name": repair, "activities": returns},
        {"name": wait, "queue": {}},
        {"name": shelf, "queue": {"initial": spare.stock}},
        {"match": {"attribute": blank_attribute, "routes": routes}},
    ]
    return [Node.model_validate(node) for node in nodes]


def calendar_problems(model: LauncherSchema, horizon: float, key: Key) -> Iterator[Problem]:
    """Yield a problem if the calendar, which is booked whole at a run's start, would not fit."""
    if horizon > _LONGEST_HORIZON:
        yield Problem(f"found {horizon:g}, expected a horizon of at most {_LONGEST_HORIZON:g} hours", key)
        return
    for name in model.given("longest_check_gap", "missile_inspection_gap"):
        if horizon / getattr(model, name) > _MOST_ROUNDS:
            yield Problem(over_limit("this makes", _MOST_ROUNDS, "events in a run"), (name,))


def table_problems(model: LauncherSchema) -> Iterator[Problem]:
    """Yield a problem if the empirical laws have more times than the network has variables for."""
    most = HIGHEST_INDEX["xx"]
    if any(first + len(times) > most for times, first in empirical_tables(model).items()):
        yield Problem(over_limit("the empirical laws need", most, "variables, one for each time"), ("times",))


def own_network_problems(model: LauncherSchema, network: Net) -> Iterator[Problem]:
    """Yield the problems of a network that replaces the report's."""
    net = filled_network(model)
    for problem in (*network_problems(net, EVENTS), *net.unused_changes(model.runs)):
        yield Problem(problem.message, ("network", *problem.key), warning=problem.warning)
    wiring = Wiring(net)
    for place, number in FILES.items():
        if number not in wiring.files.values():
            yield Problem(f"the events need file {number}, for the {place} queue", ("network", "nodes"))
    for part, spare in model.spares:
        if spare and SWAPS[part] not in wiring.labels:
            yield Problem(
                f"spares are called for at the node {SWAPS[part]!r}, which is missing", ("spares", part)
            )
    for (prefix, controls), stage in zip(network.controls(), net.stages(), strict=True):
        key = ("network", *prefix, "variables")
        if "xx(8)" in controls.variables:
            yield from calendar_problems(model, stage.variables["xx(8)"], (*key, "xx(8)"))
        for name in (f"xx({index})" for index in (7, 8, *range(13, 21))):
            if controls.variables.get(name, 1) <= 0:
                yield Problem(f"found {controls.variables[name]:g}, expected a number above 0", (*key, name))
        if controls.start:
            yield Problem("the launcher's events need a run that starts at 0", ("network", *prefix, "start"))
    yield from _overridden(model, network)


def _overridden(model: LauncherSchema, network: Net) -> Iterator[Problem]:
    """Yield a problem for each changed parameter whose sites the network fills itself."""
    found = values_in(network)
    usual = {site: value for _, site, value in settings(LauncherSchema())}
    changed: dict[Key, list[Site]] = {}
    for key, site, value in settings(model):
        if value != usual[site]:
            changed.setdefault(key, []).append(site)
    for key, sites in changed.items():
        if held := [site for site in sites if found.get(site, 0) is not None]:
            reason = "gives itself" if held[0] in found else "does not have"
            yield Problem(
                f"this does not set {held[0]}, which the network {reason}", key, warning=held != sites
            )
