"""Mistakes in a plant's keys are named, and repeated trains share out their units."""

import pytest

import rmtools
from rmtools.system.mission import plan_mission
from tests.support import load_text

PUMP = "mtbf: 9, mttr: 1"


def load(pump=PUMP, rest=""):
    return load_text(f"model: system\ncomponents: {{pump: {{count: 4, {pump}}}, fan: {{mtbf: 5}}}}\n{rest}")


def network(links):
    return f"diagram: {{network: {{from: a, to: z, links: {links}}}}}"


@pytest.mark.parametrize(
    ("pump", "rest", "message"),
    [
        (
            f"{PUMP}, spare: kti",
            "spares: {kit: {stock: 1}}",
            "not a defined pool of spares; did you mean 'kit'",
        ),
        (f"{PUMP}, preventive: {{age: 1, crew: x}}", "", "preventive.crew: 'x' is not a defined crew"),
        (f"{PUMP}, preventive: {{age: 1, every: 2}}", "", "exactly one of age and every"),
        (f"{PUMP}, preventive: {{age: 1, stagger: true}}", "", "go with `every`"),
        ("mtbf: 9, delay: 3", "", "delay has no effect without mttr"),
        (
            f"{PUMP}, inspection: {{interval: 9, coverage: 0.5, partial: {{interval: 1, coverage: 0.6}}}}",
            "",
            "greater coverage than the proof test",
        ),
        (f"{PUMP}, required: 5", "", "5 are needed, but only 4 exist"),
        (f"{PUMP}, required: 2", "diagram: {parallel: [pump]}", "2 are required, but a diagram needs 1"),
        (PUMP, "diagram: {parallel: [others, fan]}", "parallel.0: `others` can stand only in a series"),
        (PUMP, "diagram: {series: [fan.1, others], repeat: 2}", "series that is not repeated"),
        (PUMP, "diagram: {series: [others, fan, pump.1]}", "stands for nothing"),
        (
            PUMP,
            "diagrams: {rest: others}\n"
            "phases: [{duration: 1, diagram: rest}, {duration: 1, diagram: {series: [rest, fan]}}]",
            "different components in the phases",
        ),
        (
            f"{PUMP}, common_cause: {{beta: 0.6}}",
            "common_causes: {c: {members: [pump.1, fan], beta: 0.6}}",
            "betas of 'pump.1' add up to more than 1",
        ),
        (PUMP, "common_causes: {c: {members: [pump, fun], beta: 0.1}}", "'fun' is not a defined component"),
        ("failure_probability: 0.1, common_cause: {beta: 0.1}", "", "has no failure rate"),
        (PUMP, "costs: {lost_production: 3}", "without a `demand`"),
        (PUMP, "cycles: 2", "no phases to repeat"),
        (PUMP, "diagrams: {a: fan, b: pump.1}", "say which of these is the whole system"),
        (PUMP, "diagram: {parallel: [{series: [pump, fan]}], repeat: 2}", "write fan.1 for one unit"),
        (PUMP, "diagram: {parallel: [{series: [pump.1, fan.1]}], repeat: 2}", "copies are all the same"),
        (PUMP, "diagram: {parallel: [pump.1, fan], load_sharing: [1, 2, 3]}", "3 factors for 2 members"),
        (PUMP, network("[[a, b, fan], [c, z, pump.1]]"), "no path of links joins 'a' to 'z'"),
        (PUMP, network("[[a, b, fan]]"), "`to` is 'z', which no link touches"),
        (PUMP, network("[[a, z, pump]]"), "'pump' is 4 units"),
        (
            PUMP,
            "diagram: {series: [fan, {parallel: [pump.1, fan], standby: {}}]}",
            "in a member of a standby group and also outside",
        ),
    ],
)
def test_a_mistake_is_named(pump, rest, message):
    with pytest.raises(rmtools.InputError, match=message):
        load(pump, rest)


def test_each_copy_of_a_train_has_its_share_of_the_units():
    diagrams = "diagrams: {train: {series: [fan.1, {parallel: [pump]}]}}"
    mission = plan_mission(load(rest=f"{diagrams}\ndiagram: {{parallel: [train], repeat: 2}}"))
    logic = mission.logic
    trains = [sorted(logic.beneath([train])) for train in logic.gate(mission.steps[0].root).members]
    assert [[logic.units[node] for node in train if not logic.gate(node)] for train in trains] == [
        ["pump.1", "pump.2", "fan"],
        ["pump.3", "pump.4", "fan"],
    ]


@pytest.mark.parametrize(
    ("diagram", "message"),
    [
        ("{parallel: [pump, fan]}", "fan: it has no capacity"),
        (
            "{series: [fan, pump, {parallel: [{series: [pump.1, pump.2]}, {series: [pump.1, pump.3]}]}]}",
            "pump: its capacity is counted in two parallel branches",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::rmtools.InputWarning")
def test_capacities_that_would_flatter_the_plant_get_a_warning(diagram, message):
    model = load(f"{PUMP}, capacity: 5", f"demand: 9\ndiagram: {diagram}")
    (problem,) = model.problems()
    assert problem.warning
    assert message in f"{problem.key[-1]}: {problem.message}"


@pytest.mark.parametrize(
    ("pump", "rest", "message"),
    [
        (f"{PUMP}, detected: 0.9", "", "never found"),
        (f"{PUMP}, required: 2", "diagram: {parallel: [pump, fan]}", "has no effect"),
        (
            f"{PUMP}, required: 2",
            "diagram: {parallel: [{series: [pump, fan.1]}], repeat: 2}",
            "has no effect",
        ),
        (f"{PUMP}, inspection: {{interval: 2, partial: {{interval: 6, coverage: 0.5}}}}", "", "more often"),
        ("life: {weibull: {scale: 9, shape: 2}}, common_cause: {beta: 0.1}", "", "as often at any age"),
        (PUMP, network("[[a, z, fan], [a, zz, {series: [pump]}]]"), "no other link touches 'zz'"),
    ],
)
@pytest.mark.filterwarnings("ignore::rmtools.InputWarning")
def test_a_likely_slip_gets_a_warning(pump, rest, message):
    (problem,) = load(pump, rest).problems()
    assert problem.warning
    assert message in problem.message
