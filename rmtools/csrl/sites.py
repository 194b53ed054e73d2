"""The places in a network that the named parameters set. A network leaves each blank, or fills it itself."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from rmtools.csrl.schema import PARTS, LauncherSchema
from rmtools.csrl.times import USES, Observations, expression_of
from rmtools.files.errors import Key
from rmtools.slam.schema import Net
from rmtools.slam.wiring import terms

RESOURCES = {"crews": "crew", "trailers": "mlt", "test_sets": "ests"}
VARIABLES: dict[Key, str] = {
    ("inspection_gap",): "xx(7)",
    ("horizon",): "xx(8)",
    ("missile_mtbf",): "xx(13)",
    **{("mtbf", part): f"xx({index})" for index, part in enumerate(PARTS, 14)},
}
POLICY = "xx(6)"
POLICIES = {3: 1.0, 2: 2.0}
"""The value of that variable for each number of repair levels."""
AIRCRAFT_PARTS = ("drive_unit", "controller")
NEVER = 1e30
"""The MTBF of those parts on the B-1. Their lives are still drawn, which keeps the streams in step."""
LEAVE_MISSILES = 37
_USUAL_VARIABLES = 100


class Site(NamedTuple):
    """A place in a network that a named parameter can set."""

    kind: Literal["capacity", "variable", "duration", "condition", "end", "clear"]
    name: str | int = ""

    def __str__(self) -> str:
        if self.kind in ("duration", "condition"):
            return f"the {self.kind} of activity {self.name}"
        names = {
            "capacity": f"the capacity of {self.name}",
            "end": "the end time",
            "clear": "the clearing time",
        }
        return names.get(self.kind, str(self.name))


def settings(model: LauncherSchema) -> Iterator[tuple[Key, Site, Any]]:
    """Yield each parameter's key, a site that it sets, and the value there."""
    for key, name in RESOURCES.items():
        yield (key,), Site("capacity", name), getattr(model, key)
    yield ("repair_levels",), Site("variable", POLICY), POLICIES[model.repair_levels]
    mtbfs = _mtbfs(model)
    for path, variable in VARIABLES.items():
        yield (
            path,
            Site("variable", variable),
            mtbfs[str(path[1])] if path[0] == "mtbf" else getattr(model, str(path[0])),
        )
    # The averages are printed at the horizon, so the run lasts an hour longer.
    yield ("horizon",), Site("end"), model.horizon + 1
    yield ("warm_up",), Site("clear"), model.warm_up
    yield (
        ("leave_missiles_after",),
        Site("condition", LEAVE_MISSILES),
        f"xx(3).ge.{model.leave_missiles_after}.0",
    )
    last_but_one = model.launchers - model.on_alert - 1
    yield ("launchers",), Site("condition", 65), f"xx(3).le.{last_but_one}"
    yield ("launchers",), Site("condition", 66), f"xx(3).gt.{last_but_one}"
    tables = empirical_tables(model)
    for name, use in USES.items():
        duration = expression_of(getattr(model.times, name), use.stream, tables)
        yield from ((("times", name), Site("duration", number), duration) for number in use.activities)


def empirical_tables(model: LauncherSchema) -> dict[Observations, int]:
    """Return the index of the first of the variables XX that hold each empirical law's times."""
    laws = [law for _, law in model.times]
    laws += [law for _, spare in model.spares if spare for law in (spare.shop_time, spare.depot_time) if law]
    used = (
        [term.operands[0].value for _, term in terms(model.network) if term.head == "xx"]
        if model.network
        else []
    )
    tables, first = {}, 1 + int(max([_USUAL_VARIABLES, *used]))
    for times in dict.fromkeys(law.empirical for law in laws if law.empirical):
        # One more repeats the last, in case an index rounds up.
        tables[times], first = first, first + len(times) + 1
    return tables


def table_variables(model: LauncherSchema) -> dict[str, float]:
    """Return the variables that hold the times of the empirical laws."""
    tables = empirical_tables(model).items()
    return {
        f"xx({index})": time
        for times, first in tables
        for index, time in enumerate((*times, times[-1]), first)
    }


def _mtbfs(model: LauncherSchema) -> dict[str, float]:
    given = dict(model.mtbf)
    scale = model.launcher_mtbf * sum(1 / mtbf for mtbf in given.values()) if model.launcher_mtbf else 1.0
    never = AIRCRAFT_PARTS if model.aircraft == "b1" else ()
    return {part: NEVER if part in never else mtbf * scale for part, mtbf in given.items()}


def values_in(net: Net) -> dict[Site, Any]:
    """Return what the network has at each site, None where it is blank. Sites that it lacks are left out."""
    values: dict[Site, Any] = {Site("variable", name): None for name in (POLICY, *VARIABLES.values())}
    values |= {Site("variable", name): value for name, value in net.variables.items()}
    values |= {Site("capacity", name.lower()): resource.capacity for name, resource in net.resources.items()}
    values[Site("end")] = net.end
    if net.clear:
        values[Site("clear")] = net.clear[0].first
    # Where a number is used twice, the site is the first activity that has it.
    for activity in reversed(
        [activity for node in net.nodes for activity in node.activities if activity.number]
    ):
        values[Site("duration", activity.number or 0)] = activity.duration
        if not activity.probability:
            values[Site("condition", activity.number or 0)] = activity.condition
    return values


def with_values(net: Net, values: Mapping[Site, Any]) -> Net:
    """Return a network with these sites set."""
    changes: dict[str, Any] = {}
    by_activity: dict[str | int | None, dict[str, Any]] = {}
    variables = dict(net.variables)
    for site, value in values.items():
        if site.kind == "variable":
            variables[str(site.name)] = value
        elif site.kind == "end":
            changes["end"] = value
        elif site.kind == "clear":
            changes["clear"] = [net.clear[0].model_copy(update={"first": value}), *net.clear[1:]]
        elif site.kind != "capacity":
            by_activity.setdefault(site.name, {})[site.kind] = value
    changes["variables"] = {name: value for name, value in variables.items() if value is not None}
    changes["resources"] = {
        name: resource.model_copy(
            update={"capacity": values.get(Site("capacity", name.lower()), resource.capacity)}
        )
        for name, resource in net.resources.items()
    }
    changes["nodes"] = nodes = list(net.nodes)
    for index, node in enumerate(nodes):
        if any(activity.number in by_activity for activity in node.activities):
            activities = [
                each.model_copy(update=by_activity.pop(each.number, {})) for each in node.activities
            ]
            nodes[index] = node.model_copy(update={"activities": activities})
    return net.model_copy(update=changes)
