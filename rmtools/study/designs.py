"""From a study's factors and design to its cases."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rmtools.files.errors import InputError, Problem, over_limit, suggestion
from rmtools.files.model import DEFAULT_SEED
from rmtools.study.factors import Factor, Level
from rmtools.study.fractions import MOST_FACTORS, Fraction, from_generators, of_resolution
from rmtools.study.schema import MOST_RUNS, Case, StudySchema

_MOST_LEVELS = 10_000_000
_USUAL_DRAWS = 200
_MOST_CROSSED_UNASKED = 8


def derived(*parts: object) -> int:
    """Return 48 random bits that depend on the parts alone. A spreadsheet holds that many exactly."""
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:6])


def list_cases(study: StudySchema) -> list[Case]:
    """Return the cases of the design, or raise InputError where the factors do not suit it."""
    factors, design = study.factors, study.design
    _check_sampling(study)
    if design.cases:
        _check_size(study, len(design.cases))
        return _listed(factors, design.cases)
    if lacking := [name for name, factor in factors.items() if not (factor.choices or factor.is_uncertain)]:
        raise InputError(Problem("give its levels, a range or a law", ("factors", name)) for name in lacking)
    if fraction := fraction_of(study):
        _check_size(study, 2**fraction.basic)
        highs = (fraction.codes().T > 0).tolist()
        columns = [[f.choices[high] for high in row] for f, row in zip(factors.values(), highs, strict=True)]
        rows: Iterator[Sequence[Level]] = zip(*columns, strict=True)
    elif study.is_sampled:
        return _sampled(study)
    else:
        _check_size(study, math.prod(len(factor.choices) for factor in factors.values()))
        rows = itertools.product(*(factor.choices for factor in factors.values()))
    return [dict(zip(factors, row, strict=True)) for row in rows]


def fraction_of(study: StudySchema) -> Fraction | None:
    """Return the study's two-level fraction, if its design is one."""
    factorial, names = study.design.factorial, list(study.factors)
    if factorial is None:
        return None
    if not 1 <= len(names) <= MOST_FACTORS:
        raise InputError.of(f"a factorial takes from 1 to {MOST_FACTORS} factors", ("design",))
    if wrong := [name for name in names if len(study.factors[name].choices) != 2]:
        raise InputError(
            Problem("a factorial needs two levels, low then high", ("factors", n)) for n in wrong
        )
    if factorial.resolution:
        return of_resolution(len(names), factorial.resolution)
    return from_generators(names, factorial.generators or ())


def _check_size(study: StudySchema, cases: int) -> None:
    if not study.factors and study.design.grid is None:
        raise InputError.of("this design needs at least one factor", ("design",))
    if cases * study.replications > MOST_RUNS:
        shown = f"{cases:,}" if cases < 10**15 else "so many"
        each = f" of {study.replications:,} replications" * (study.replications > 1)
        raise InputError.of(
            over_limit(f"{shown} cases{each} are", MOST_RUNS, "runs"),
            ("design" if cases > MOST_RUNS else "replications",),
        )
    if cases * study.replications * len(study.factors) > _MOST_LEVELS:
        raise InputError.of(over_limit("runs times factors is", _MOST_LEVELS), ("factors",))


def _check_sampling(study: StudySchema) -> None:
    for name, factor in study.factors.items():
        if factor.is_uncertain and study.design.given("factorial", "cases"):
            message = "a factor that is drawn needs `design: {latin_hypercube: {cases: N}}`, or no design"
            raise InputError.of(message, ("factors", name))
        if factor.crossed is not None and not study.is_sampled:
            raise InputError.of(
                "this applies only where some factor is sampled", ("factors", name, "crossed")
            )


def draw_count(study: StudySchema) -> int:
    """Return the number of draws of a sampled design. Case i has draw i modulo this, both from 0."""
    return study.design.latin_hypercube.cases if study.design.latin_hypercube else _USUAL_DRAWS


def crossed_factors(study: StudySchema) -> dict[str, Factor]:
    """Return the factors of a sampled design whose every level is run with every draw."""
    factors = study.factors
    if not study.design.latin_hypercube:
        usual = [name for name, factor in factors.items() if not factor.is_uncertain]
    elif study.has_uncertain_inputs:
        usual = [name for name, factor in factors.items() if factor.levels is not None]
    else:
        usual = [name for name, factor in factors.items() if factor.is_alternative]
        is_few = math.prod(len(factors[name].choices) for name in usual) <= _MOST_CROSSED_UNASKED
        usual = usual if is_few and len(usual) < len(factors) else []
    return {
        name: factor
        for name, factor in factors.items()
        if (name in usual if factor.crossed is None else factor.crossed)
    }


def _sampled(study: StudySchema) -> list[Case]:
    """Return a Latin hypercube, once for each combination of the crossed factors' levels."""
    count, seed = draw_count(study), DEFAULT_SEED if study.seed is None else study.seed
    crossed = crossed_factors(study)
    _check_size(study, count * math.prod(len(factor.choices) for factor in crossed.values()))
    columns = {name: _stratified(name, factor, count, seed) for name, factor in study.factors.items()}
    if study.has_uncertain_inputs:
        columns |= {name: factor.choices[:1] * count for name, factor in crossed.items()}
    # Each pass moves the crossed factors on, so the first is the plain hypercube that a checkpoint may hold.
    cases = []
    for shifts in itertools.product(*(range(len(factor.choices)) for factor in crossed.values())):
        moved = dict(columns)
        for (name, factor), shift in zip(crossed.items(), shifts, strict=True):
            following = dict(
                zip(factor.choices, factor.choices[shift:] + factor.choices[:shift], strict=True)
            )
            moved[name] = [following[level] for level in columns[name]]
        cases += [dict(zip(moved, row, strict=True)) for row in zip(*moved.values(), strict=True)]
    return cases


def _stratified(name: str, factor: Factor, count: int, seed: int) -> list[Level]:
    """Return one value from each of `count` equal strata, in an order that is this factor's own."""
    if factor.crossed and factor.range and not factor.steps:
        return factor.choices[:1] * count
    strata = sorted(range(count), key=lambda stratum: derived("order", seed, name, stratum))
    return factor.sample(
        [(each + (derived("place", seed, name, each) + 0.5) / 2**48) / count for each in strata]
    )


def _listed(factors: Mapping[str, Factor], entries: Sequence[Any]) -> list[Case]:
    cases, problems = [], []
    for index, entry in enumerate(entries):
        key = ("design", "cases", index)
        if isinstance(entry, list) and len(entry) != len(factors):
            problems.append(
                Problem(f"found {len(entry)} levels, expected {len(factors)}: one for each factor", key)
            )
            continue
        case = dict(zip(factors, entry, strict=True)) if isinstance(entry, list) else entry
        if mistakes := list(_mistakes(factors, case)):
            problems += [Problem(message, key) for message in mistakes]
        else:
            cases.append({name: case[name] for name in factors})
    if problems:
        raise InputError(problems)
    return cases


def _mistakes(factors: Mapping[str, Factor], case: Case) -> Iterator[str]:
    if unknown := [name for name in case if name not in factors]:
        yield f"no factor is called {unknown[0]!r}{suggestion(unknown[0], factors)}"
    elif missing := [name for name in factors if name not in case]:
        yield f"give a level for {', '.join(missing)}"
    else:
        for name, level in case.items():
            try:
                factors[name].check_level(level)
            except ValueError as error:
                yield f"{name}: {error}"
