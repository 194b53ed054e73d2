"""Seeded random systems that gemjr can solve, and a short way to solve one."""

import itertools
import json
import random

import rmtools
from tests.support import load_text

CREWS = [
    {"order": "fifo"},
    {"order": "fifo"},
    {"order": "priority"},
    {"order": "priority", "preempt": False},
    {"order": "claim", "claim_rate": 1.5},
]
LIVES = [
    {"weibull": {"scale": 6, "shape": 2}},
    {"weibull": {"scale": 20, "shape": 0.5}},
    {"lognormal": {"mean": 5, "sd": 3}},
    {"gamma": {"shape": 3, "scale": 2}},
    {"uniform": {"low": 1, "high": 9}},
    {"fixed": 2},
]


def build(data):
    return load_text(json.dumps({"model": "system", **data}))


def solve(data, **options):
    return rmtools.run(build(data), "gemjr", **options)


def value(result, name):
    return result.measures[name].value


def mission(components, diagram, duration, **more):
    return {"components": components, "phases": [{"duration": duration, "diagram": diagram}], **more}


def weibull(scale, shape, **more):
    return {"life": {"weibull": {"scale": scale, "shape": shape}}, **more}


def within_bound(result, name, expected, slack=1e-13):
    """`slack` is the relative error of the expected value."""
    measure = result.measures[name]
    return abs(measure.value - expected) <= measure.error_bound + slack * abs(expected)


def random_system(seed, *, simple=False, most_units=6):
    """`simple` keeps to one phase, with no inspection and no instant repair."""
    draw = random.Random(seed)
    crews = {"shop": {"size": draw.choice([1, 1, 2]), **draw.choice(CREWS)}}
    components, units = {}, []
    size, repaired = draw.randint(3, most_units), draw.choice([0, 0.8, 0.8, 1, 1])
    while len(units) < size:
        name, count = f"c{len(components)}", min(draw.choice([1, 1, 2, 3]), size - len(units))
        alike = components and draw.random() < 0.25
        part = dict(components[f"c{len(components) - 1}"]) if alike else _component(draw, repaired, simple)
        components[name] = part | {"count": count}
        units += [f"{name}.{number}" for number in range(1, count + 1)] if count > 1 else [name]
    diagrams = [_diagram(draw, units) for _ in range(2)]
    if simple:
        return mission(components, diagrams[0], 3, crews=crews)
    phases = [_phase(draw, diagrams, components, units) for _ in range(draw.randint(1, 3))]
    return {"components": components, "crews": crews, "phases": phases, "cycles": draw.choice([1, 1, 2])}


def with_ageing(data, seed):
    """Its unrepaired components with lives of other laws, unless a standby group might hold them."""
    draw = random.Random(seed)
    for name, part in data["components"].items() if "standby" not in str(data) else ():
        if "mttr" not in part:
            del part["failure_rate"]
            part["life"] = draw.choice(LIVES)
            if draw.random() < 0.3:
                draw.choice(data["phases"])["life"] = {name: draw.choice(LIVES)}
    return data


def random_plant(seed, *, simple=False):
    """A small random system with some of the features of a real plant, and a price on everything."""
    draw, data = random.Random(f"plant {seed}"), random_system(seed, simple=simple, most_units=4)
    parts = data["components"]
    units = [f"{name}.{n + 1}" for name, part in parts.items() for n in range(part["count"])]
    pool = {"stock": draw.randint(0, 2), "cost": 2, "holding_cost": 0.5}
    pool |= {"resupply_time": 1.5} if simple or draw.random() < 0.6 else {}
    for part in parts.values():
        part |= _logistics(draw, part, simple) if "mttr" in part else {}
        part |= {"capacity": draw.choice([20, 35, 60])} if draw.random() < 0.7 else {}
        part |= {"common_cause": {"beta": 0.3}} if part["count"] > 1 and draw.random() < 0.3 else {}
        part |= {"ages_when_down": False} if "mttr" in part and draw.random() < 0.1 else {}
    data |= {"spares": {"kit": pool}} if "kit" in str(parts) else {}
    if draw.random() < 0.2:
        data["common_causes"] = {"flood": {"members": draw.sample(units, 2), "beta": 0.2}}
    if draw.random() < 0.15 and not simple:
        data["ages_when_down"] = False
    diagrams = [_special(draw, units) for _ in range(2)]
    for phase in data["phases"]:
        phase["diagram"] = draw.choice([phase["diagram"], *diagrams])
    return data | {"demand": 50, "costs": {"downtime": 7, "outage": 3, "lost_production": 0.1}}


def random_shop(seed, *, simple=False):
    """Unlike units that are all repaired, so that the busy period bounds a truncated chain."""
    draw = random.Random(f"shop {seed}")
    units = [f"u{n}" for n in range(4)]
    parts = {
        name: {
            "failure_rate": draw.choice([0.005, 0.01, 0.03]),
            "mttr": draw.choice([0.5, 1, 2]),
            "crew": "shop",
        }
        for name in units
    }
    parts["u0"] |= draw.choice(
        [{}, {}, {"delay": 1}, {"ages_when_down": False}, {"failure_probability": 0.1}]
    )
    pairs = [{"parallel": units[:2]}, {"parallel": units[2:], "load_sharing": draw.choice([[1], [1, 2]])}]
    diagrams = [
        {"series": pairs},
        {"series": pairs},
        {"need": 2, "of": units},
        {"series": ["u0", {"parallel": units[1:]}]},
    ]
    data = mission(
        parts, draw.choice(diagrams), draw.choice([3, 60]), crews={"shop": {"size": 1, **draw.choice(CREWS)}}
    )
    if draw.random() < 0.2:
        data["common_causes"] = {"flood": {"members": ["u1", "u2"], "beta": 0.2}}
    if not simple:
        diagram = draw.choice([data["phases"][0]["diagram"], draw.choice(diagrams)])
        data["phases"].append({"duration": 20, "diagram": diagram, "rate_factor": {"u1": 2}, "renew": ["u2"]})
    return data


def independent_units(seed):
    """Unlike units with repairers of their own, in redundant trains."""
    draw, units = random.Random(f"independent {seed}"), [f"u{n}" for n in range(6)]
    parts = {name: {"failure_rate": draw.uniform(0.01, 0.1), "mttr": draw.uniform(0.2, 2)} for name in units}
    trains = [{"series": draw.sample(units, 2) if seed % 3 == 0 else units[n : n + 2]} for n in (0, 2, 4)]
    return mission(parts, {"need": draw.choice([1, 1, 2]), "of": trains}, draw.choice([3, 60]))


def _logistics(draw, part, simple):
    options = [{"spare": "kit"}, {"delay": 0.5}, {"repair_cost": draw.choice([1, 4])}]
    if not simple:
        partial = {"interval": 2, "coverage": 0.8, "partial": {"interval": 0.5, "coverage": 0.3}}
        tests = [partial, {"interval": 1.5, "stagger": True}, part.get("inspection", {"interval": 1})]
        options += [draw.choice([{"detected": 0.6}, {"inspection": draw.choice(tests)}])]
        options += [{"detected": 0.4}] * ("inspection" in part)
    return {key: value for option in options if draw.random() < 0.35 for key, value in option.items()}


def _special(draw, units):
    first, second, *rest = draw.sample(units, len(units)) if draw.random() < 0.4 else units

    def standby(**more):
        return {"standby": {"idle_rate": draw.choice([0, 0.3, 1]), "start": draw.choice([1, 0.7]), **more}}

    ending = standby(failed_start="group", start=0.6)
    sharing = [{"parallel": [own, *rest], **draw.choice([standby(), ending])} for own in (first, second)]
    ends = [("a", "m"), ("m", "z"), ("a", "n"), ("n", "z"), ("m", "n")]
    links = [[*pair, unit] for pair, unit in zip(ends, [*units, *units], strict=False)]
    return draw.choice(
        [
            {"need": draw.randint(1, 2), "of": units, "load_sharing": [1, 2, 3]},
            {"parallel": [{"series": [first, second], "load_sharing": [1, 0.5]}, *rest]},
            {"parallel": units, **ending},
            {"need": draw.randint(1, 2), "of": sharing},
            {"series": sharing},
            {"network": {"from": "a", "to": "z", "links": links}},
        ]
    )


def _component(draw, repaired, simple):
    part = {"failure_rate": draw.choice([0.05, 0.1, 0.3])}
    if draw.random() < 0.15:
        part["utilisation"] = 0.5
    if draw.random() < 0.15:
        part["failure_probability"] = 0.2
    if draw.random() < repaired:
        part["mttr"] = draw.choice([0.5, 1, 2, 2, 0.25 if simple else 0])
        if draw.random() < 0.6:
            part["crew"] = "shop"
        if draw.random() < 0.2 and not simple:
            part["inspection"] = draw.choice(
                [{"interval": 1}, {"interval": 1.5, "first": 0}, {"interval": 2}]
            )
    return part


def _phase(draw, diagrams, components, units):
    phase = {"duration": draw.choice([0, 0.7, 1, 1, 2, 3]), "diagram": draw.choice(diagrams)}
    if draw.random() < 0.25:
        phase["rate_factor"] = {draw.choice(list(components)): draw.choice([0, 0.5, 3])}
    if draw.random() < 0.2:
        phase["repair"] = False
    if draw.random() < 0.25:
        phase["renew"] = [draw.choice([*components, *units])]
    return phase


def _diagram(draw, units):
    units = [unit for unit in units if draw.random() < 0.9] or units
    if len(units) > 2 and draw.random() < 0.25:
        paths = [draw.sample(units, draw.randint(1, 3)) for _ in range(3)]
        return {
            "need": draw.randint(1, 2),
            "of": [{draw.choice(["series", "parallel"]): path} for path in paths],
        }
    return _tree(draw, draw.sample(units, len(units)) if draw.random() < 0.3 else units)


def _tree(draw, units):
    cuts = [
        0,
        *sorted(draw.sample(range(1, len(units)), draw.randint(len(units) > 1, len(units) - 1))),
        len(units),
    ]
    members = [units[a] if b - a == 1 else _tree(draw, units[a:b]) for a, b in itertools.pairwise(cuts)]
    need = draw.choice([1, draw.randint(1, len(members))])
    group = {"need": need, "of": members}
    if need < len(members) and draw.random() < 0.4:
        group["standby"] = {"idle_rate": draw.choice([0, 0.3, 1]), "start": draw.choice([1, 0.7, 0.7])}
    return group
