"""What can be wrong with a repair-time model once each of its mappings is right."""

import math
from collections.abc import Iterator

from rmtools.files.errors import Key, Problem, over_limit, suggestion
from rmtools.rtdm.schema import (
    BATTLE_DAMAGE,
    DAY,
    LONGEST,
    MOST_ROWS,
    MOST_STEPS,
    SHORTEST,
    SLACK,
    WIDEST_SPREAD,
    RepairTimeSchema,
    Subsystem,
)
from rmtools.stochastic.laws import Law


def repair_time_problems(model: RepairTimeSchema) -> Iterator[Problem]:
    """Yield the errors and warnings that take more than one mapping to see."""
    for name, subsystem in model.subsystems.items():
        yield from _subsystem_problems(subsystem, ("subsystems", name))
    if model.battle_damage:
        yield from _law_problems(model.battle_damage.repair, (BATTLE_DAMAGE, "repair"))
        if BATTLE_DAMAGE in model.subsystems:
            yield Problem("this name is taken by the key of that name", ("subsystems", BATTLE_DAMAGE))
    yield from _time_problems(model)
    yield from _crew_problems(model)
    if model.distribution == "adjusted" and model.repairs == "serial":
        yield Problem("the adjustment was fitted to parallel repairs; use exact", ("distribution",))


def _time_problems(model: RepairTimeSchema) -> Iterator[Problem]:
    operations = model.operations
    if 0 in (operations.sortie_time.empirical or [operations.sortie_time.fixed]):
        yield Problem("found 0, expected a sortie of at least one step", ("operations", "sortie_time"))
    for name in ("sortie_time", "turn_time"):
        yield from _law_problems(getattr(operations, name), ("operations", name))
    spans: dict[Key, float | None] = {
        ("longest_repair",): model.longest_repair,
        ("operations", "sortie_time"): operations.sortie_time.fixed,
        ("operations", "turn_time"): operations.turn_time.fixed,
        # A window that never closes needs no edge on a step.
        ("operations", "launch_window"): operations.launch_window % DAY,
        ("operations", "print_step"): operations.print_step,
        ("operations", "horizon"): operations.horizon,
    }
    found = [Problem(fault, key) for key, hours in spans.items() if (fault := _misfit(model, hours))]
    yield from found
    if not found:
        yield from _table_problems(model)


def _table_problems(model: RepairTimeSchema) -> Iterator[Problem]:
    horizon = model.operations.horizon
    rows, left_over = divmod(model.steps(horizon), model.print_steps)
    if left_over:
        message = f"found {horizon:g}, expected a multiple of the print step, {model.operations.print_step:g}"
        yield Problem(message, ("operations", "horizon"))
    too_long = f"a table may have at most {MOST_ROWS:,} rows"
    if rows > MOST_ROWS:
        yield Problem(f"{too_long}; give a longer print_step", ("operations", "horizon"))
    if model.steps(model.longest_repair or 0.0) > MOST_ROWS:
        yield Problem(f"{too_long}; give a longer step", ("longest_repair",))


def _misfit(model: RepairTimeSchema, hours: float | None) -> str | None:
    if not hours:
        return None
    if hours / model.step > MOST_STEPS:
        return over_limit(f"{hours:g} hours in steps of {model.step:g} is", MOST_STEPS, "steps")
    steps = model.steps(hours)
    if not steps or abs(hours - steps * model.step) > min(SLACK, model.step / 100):
        return f"found {hours:g}, expected a multiple of the step, {model.step:g}"
    return None


def _crew_problems(model: RepairTimeSchema) -> Iterator[Problem]:
    known = dict.fromkeys(model.job_names)
    for name, crew in model.crews.items():
        if not crew.teams:
            message = f"a crew of {crew.size} cannot start a repair that takes {crew.per_repair}"
            yield Problem(message, ("crews", name, "size"))
        for index, member in enumerate(crew.subsystems):
            key = ("crews", name, "subsystems", index)
            if member not in known:
                yield Problem(f"there is no subsystem {member!r}{suggestion(member, known)}", key)
            elif member in crew.subsystems[:index]:
                yield Problem(
                    f"subsystem {member!r} is listed twice; `per_repair` says how many it takes", key
                )


def _subsystem_problems(subsystem: Subsystem, key: Key) -> Iterator[Problem]:
    if abs(subsystem.total_probability - 1) > SLACK:
        message = f"the actions' probabilities sum to {subsystem.total_probability:.6g}, expected 1"
        yield Problem(message, (*key, "actions"))
    for name, action in subsystem.choices.items():
        place = ("repair",) if subsystem.repair else ("actions", name, "time" if action.time else "variance")
        yield from _law_problems(action.law, (*key, *place))


def _law_problems(law: Law, key: Key) -> Iterator[Problem]:
    if law.fixed != 0 and not SHORTEST <= law.mean <= LONGEST:
        yield Problem(f"the mean is {law.mean:g}, expected {SHORTEST:g} to {LONGEST:g} hours", key)
    elif not law.is_discrete:
        spread = math.sqrt(max(law.variance, 0.0)) / law.mean
        if not 1 / WIDEST_SPREAD <= spread <= WIDEST_SPREAD:
            expected = f"{1 / WIDEST_SPREAD:g} to {WIDEST_SPREAD:g}"
            yield Problem(f"the standard deviation is {spread:g} times the mean, expected {expected}", key)
