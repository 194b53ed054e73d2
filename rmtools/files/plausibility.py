"""Warnings of values that are valid but can hardly be meant, as when a unit or a column is mistaken."""

from collections.abc import Iterator, Mapping
from typing import Any

from rmtools.files.errors import Problem, likewise
from rmtools.files.model import Model
from rmtools.files.units import HOURS

_SHORTEST_LIFE = 0.1
"""In hours. A shorter MTBF is likelier a rate, and a higher rate is likelier in FPMH or FIT."""
_LONGEST_LIFE = 1e13
_LONGEST_REPAIR = 5 * 8760
# A model that names no unit may be an exercise, in which any rates go.
_RATIO_WITHOUT_UNIT = 10


def implausible(model: Model) -> Iterator[Problem]:
    """Yield a warning for each kind of unlikely value among a model's components or items."""
    group = next((name for name in ("components", "items") if hasattr(model, name)), "")
    entries = getattr(model, group, None)
    hours = float(HOURS[model.unit_of_time]) if model.unit_of_time else None
    found: dict[str, list[Problem]] = {}
    for name, entry in entries.items() if isinstance(entries, dict) else ():
        for kind, key, message in _doubts(vars(entry), hours):
            found.setdefault(kind, []).append(Problem(message, (group, name, key), warning=True))
    for first, *others in found.values():
        yield Problem(first.message + likewise([each.key[1] for each in others]), first.key, warning=True)


def _doubts(entry: Mapping[str, Any], hours: float | None) -> Iterator[tuple[str, str, str]]:
    """Yield the kind, the key and the message of each doubt. `hours` is the model's unit, if it has one."""
    rate, law = entry.get("failure_rate"), entry.get("life")
    key = "failure_rate" if rate else "life" if law else "mtbf"
    life = 1 / rate if rate else law.mean if law else entry.get("mtbf")
    repair = law.mean if (law := entry.get("repair")) else entry.get("mttr")
    cure = (
        "if the rate is in FPMH or FIT, say so"
        if rate
        else "check their units, and that they are not swapped"
    )
    if life and repair and repair > life * (1 if hours else _RATIO_WITHOUT_UNIT):
        yield (
            "down",
            key,
            f"the MTBF, {life:.4g}, is below the MTTR, {repair:.4g}, so it is mostly down; {cure}",
        )
    elif life and hours and life * hours < _SHORTEST_LIFE:
        cure = cure if rate else "it may be a failure rate"
        yield "short", key, f"an MTBF of {life * hours:.3g} hours can hardly be meant; {cure}"
    elif life and hours and rate and life * hours > _LONGEST_LIFE:
        yield (
            "long",
            key,
            f"an MTBF of {life * hours:.3g} hours can hardly be meant; the rate may be scaled twice",
        )
    if repair and hours and repair * hours > _LONGEST_REPAIR:
        years = repair * hours / float(HOURS["year"])
        yield (
            "slow",
            "repair" if law else "mttr",
            f"a repair of {years:.3g} years can hardly be meant; check its unit",
        )
