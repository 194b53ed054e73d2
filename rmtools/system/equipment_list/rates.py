"""A component's one failure rate, from a sheet that gives it by failure mode, by detection or by assembly."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from rmtools.files.errors import Problem
from rmtools.files.tables.form import ROWS, Entries
from rmtools.files.tables.outline import assemblies
from rmtools.files.tables.positions import rate_of

_ROUNDING = 0.02
_MODE_KEYS = ("mode_ratio", "effect_probability", "mode_failure_rate")
_SUMMED = ("undetected_rate", "detected_rate", "line_failure_rate")


def join_modes(components: Entries) -> Iterator[Problem]:
    """Add up the failure modes of each component. Its repair time is their mean, weighted by their rates."""
    joined = []
    for name, keys in components.items():
        if ROWS in keys:
            joined.append(name)
            modes = list(keys.pop(ROWS).values())
        elif any(key in keys for key in _MODE_KEYS):
            modes = [{key: keys.pop(key) for key in (*_MODE_KEYS, "mtbf", "failure_rate") if key in keys}]
        else:
            continue
        try:
            if "life" in keys:
                raise ValueError("failure modes with Weibull laws cannot be added up; give each its own tag")
            keys |= _joined(modes)
        except ValueError as error:
            yield components.problem(name, str(error))
    yield from components.noting(joined, "the failure modes of these are added up, whatever their severity")


def _joined(modes: Sequence[dict[str, Any]]) -> dict[str, float]:
    """Return the keys of a component that has these failure modes, or raise ValueError."""
    whole = {key: math.fsum(mode.get(key, 0) for mode in modes) for key in _SUMMED if _any_has(modes, key)}
    rates = _mode_rates(modes)
    if rates:
        rates = [rate * mode.get("effect_probability", 1) for rate, mode in zip(rates, modes, strict=True)]
        whole["failure_rate"] = math.fsum(rates)
    weights = rates or [math.fsum(mode.get(key, 0) for key in _SUMMED) for mode in modes]
    for key in ("mttr", "mdt", "detected"):
        values = [mode[key] for mode in modes if key in mode]
        if len(set(values)) == 1 and (key != "detected" or len(values) == len(modes)):
            whole[key] = values[0]
        elif len(values) == len(modes) and any(weights):
            whole[key] = math.fsum(map(math.prod, zip(weights, values, strict=True))) / math.fsum(weights)
        elif values and any(weights):
            raise ValueError(f"some of this component's failure modes have no `{key}`")
    return {key: float(f"{value:.15g}") for key, value in whole.items()}


def _any_has(modes: Sequence[dict[str, Any]], key: str) -> bool:
    return any(key in mode for mode in modes)


def _mode_rates(modes: Sequence[dict[str, Any]]) -> list[float]:
    """Return each mode's own rate: as it is given, or as its ratio of the component's rate."""
    if _any_has(modes, "mode_failure_rate"):
        return [mode.get("mode_failure_rate", 0.0) for mode in modes]
    given = [rate for rate in map(rate_of, modes) if rate is not None]
    ratios = [mode["mode_ratio"] for mode in modes if "mode_ratio" in mode]
    cure = "if the rates are the modes' own, give `columns: {mode_failure_rate: HEADING}`"
    if not given:
        return []
    if not ratios:
        if len(set(given)) == 1 < len(given) and given[0]:
            raise ValueError(f"its failure modes repeat one rate, and no column gives a `mode_ratio`; {cure}")
        return [rate_of(mode) or 0.0 for mode in modes]
    if len(set(given)) > 1:
        raise ValueError(f"its failure modes have ratios, but rates that differ too; {cure}")
    if len(ratios) < len(modes):
        raise ValueError("some of this component's failure modes have no mode ratio")
    if sum(ratios) > 1 + _ROUNDING:
        raise ValueError(f"the ratios of its failure modes add up to {sum(ratios):.3g}, which is more than 1")
    return [given[0] * ratio for ratio in ratios]


def join_detection(components: Entries) -> Iterator[Problem]:
    """Turn the dangerous detected and undetected rates of IEC 61508 into `failure_rate` and `detected`."""
    for name, keys in components.items():
        hidden, found = keys.pop("undetected_rate", None), keys.pop("detected_rate", None)
        if hidden is None and found is None:
            continue
        whole, share = rate_of(keys), keys.get("detected")
        if hidden is None:
            if whole is None:
                yield components.problem(name, "this row has a detected rate, but no undetected or whole one")
                continue
            hidden = whole - found
        elif found is None:
            found = whole - hidden if whole else hidden * share / (1 - share) if share and share < 1 else 0
        total = hidden + found
        is_whole = whole is None or math.isclose(whole, total, rel_tol=_ROUNDING)
        is_shared = share is None or abs(share * total - found) <= _ROUNDING * total
        if min(hidden, found) < 0 or not (is_whole and is_shared):
            cure = "`ignore` the columns that are not meant"
            yield components.problem(
                name, f"its detected and undetected rates contradict its other cells; {cure}"
            )
        keys.pop("mtbf", None)
        keys["failure_rate"] = float(f"{total:.15g}")
        if total:
            keys["detected"] = found / total


def share_line_rates(components: Entries) -> None:
    """Divide a failure rate that is for all of a row's units among them."""
    for keys in components.values():
        if (rate := keys.pop("line_failure_rate", None)) is not None and rate_of(keys) is None:
            keys["failure_rate"] = rate / (keys.get("count") or 1)


def open_assemblies(components: Entries) -> Iterator[Problem]:
    """Replace each assembly by the rows inside it, so that no failure is counted twice."""
    parents = assemblies(components)
    inside: dict[str, list[str]] = {}
    for name, parent in parents.items():
        inside.setdefault(parent, []).append(name)

    def unit_rate(name: str) -> float:
        if name not in inside:
            return rate_of(components[name]) or 0.0
        return math.fsum(unit_rate(each) * components[each].get("count", 1) for each in inside[name])

    for name in inside:
        keys, below = components[name], unit_rate(name)
        count, own = keys.get("count", 1), rate_of(keys)
        cure = "leave out either it or them with `rows`"
        if own and not any(math.isclose(own, below * n, rel_tol=_ROUNDING) for n in (1, count)):
            yield components.problem(
                name, f"this assembly's failure rate is not the sum of its rows'; {cure}"
            )
        elif keys.get("required", count) != count:
            yield components.problem(name, f"this assembly is redundant, which its rows cannot show; {cure}")
    for name in [name for name in parents if name not in inside]:
        keys, holder = components[name], name
        while (holder := parents.get(holder, "")) in inside:
            if "mttr" in components[holder]:
                keys.setdefault("mttr", components[holder]["mttr"])
            if (copies := components[holder].get("count", 1)) != 1:
                if keys.get("required", keys.get("count", 1)) != keys.get("count", 1):
                    message = "this row is redundant within each of several assemblies, which needs a diagram"
                    yield components.problem(name, message)
                keys.pop("required", None)
                keys["count"] = keys.get("count", 1) * copies
    yield from components.noting(
        list(inside), "these are assemblies, and the rows inside them are read instead"
    )
    for name in inside:
        del components[name]
