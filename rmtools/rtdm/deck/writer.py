"""A repair-time model as RTDM's list-directed input."""

import re

from rmtools.files.errors import InputError, Key, Problem
from rmtools.rtdm.deck.layouts import ACTION_NAMES, HEADERS, OPERATIONS, SEEDS
from rmtools.rtdm.deck.reader import EXPONENTIAL, LOGNORMAL, NO_ACTION
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import Action, Subsystem

_ALWAYS_HELD = {"model", "format_version", "rules", "program_version", "operations"}


def write(model: RepairTime) -> str:
    """Return a model as a deck. Raise an error that names each key which a deck cannot hold."""
    if problems := [Problem(f"a deck cannot hold {what}", key) for key, what in _unfit(model)]:
        raise InputError(problems)
    operations = model.operations
    scale = _reals(model.msbf_scale) if model.program_version == 1 else ""
    times = _reals(
        operations.sortie_time.fixed,
        operations.turn_time.fixed,
        operations.launch_window,
        operations.launches_per_step,
        operations.print_step,
        operations.horizon,
    )
    lines = [
        f"{_reals(model.step, model.longest_repair)}{scale}  {len(model.subsystems)}",
        *(_subsystem_line(name, subsystem) for name, subsystem in model.subsystems.items()),
        f" {operations.aircraft}{times}",
        *(f" {getattr(model.original_seeds, name)}" for name in SEEDS if model.program_version == 1),
    ]
    return "".join(f"{line}\n" for line in lines)


def _subsystem_line(name: str, subsystem: Subsystem) -> str:
    line = f" {name if subsystem.code is None else subsystem.code:>2} {_real(subsystem.msbf, 3):>10}"
    for action in map(subsystem.choices.get, ACTION_NAMES):
        law, *values = _action_values(action)
        line += f"  {law:g} " + " ".join(_real(value, 3) for value in values)
    return line


def _action_values(action: Action | None) -> tuple[int, float, float, float]:
    if action is None:
        return NO_ACTION, 0.0, 0.0, 0.0
    return (
        EXPONENTIAL if action.time else LOGNORMAL,
        action.probability,
        action.law.mean,
        action.variance or 0.0,
    )


def _reals(*values: float | None) -> str:
    return "".join(f"  {_real(value or 0.0, 2)}" for value in values)


def _real(value: float, decimals: int) -> str:
    """Return a number with the original's decimals if these are exact, and otherwise in full."""
    text = f"{value:.{decimals}f}"
    return text if float(text) == value else repr(value).upper()


def _unfit(model: RepairTime) -> list[tuple[Key, str]]:
    """Return each key that cards have no room for, and what it holds."""
    held = _ALWAYS_HELD | HEADERS[model.program_version].keys()
    if model.program_version == 1:
        held.add("original_seeds")
    unfit: list[tuple[Key, str]] = [((key,), "this key") for key in model.plain() if key not in held]
    if model.longest_repair is None:
        unfit.append((("longest_repair",), "an empty value here"))
    for name, value in model.operations:
        if value is None:
            unfit.append((("operations", name), "an empty value here"))
        elif getattr(value, "fixed", 0) is None:
            unfit.append((("operations", name), "a variable time"))
        elif value and name not in OPERATIONS:
            unfit.append((("operations", name), "this key"))
    for name, subsystem in model.subsystems.items():
        key: Key = ("subsystems", name)
        if subsystem.code is None and not re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name):
            unfit.append((key, "a name that is not a work unit code"))
        if list(subsystem.choices) != [action for action in ACTION_NAMES if action in subsystem.choices]:
            unfit.append((key, f"actions other than {', '.join(ACTION_NAMES)}, in that order"))
        unfit += [
            ((*key, "actions", action, "time"), "this law; it takes exponential, or mean and variance")
            for action, choice in (subsystem.actions or {}).items()
            if choice.time and not choice.time.exponential
        ]
    return unfit
