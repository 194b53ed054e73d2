"""What a study says about its runs: how they were made, and which failed or gave warnings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rmtools.files.numerals import settled
from rmtools.report.numbers import format_cell
from rmtools.report.wording import label
from rmtools.study.designs import crossed_factors, draw_count
from rmtools.study.results import Results, around, row_means

_MOST_MESSAGES = 20
_MOST_CASES_NAMED = 8
_MOST_FACTORS_NAMED = 3


def describe_runs(results: Results, program: str) -> Iterator[str]:
    """Yield the sentences that say how the runs were made."""
    study, count = results.study, len(results.cases)
    times = f"replicated {study.replications:,} times"
    if count == 1:
        yield f"One case of {program}, {times}." if study.replications > 1 else f"One run of {program}."
        return
    each = f", each {times}" if study.replications > 1 else ""
    if study.is_sampled:
        draws = draw_count(study)
        crossed = f", run with each of {count // draws:,} alternatives" * (count > draws)
        yield f"{draws:,} draws by Latin hypercube{crossed}. Intervals allow for sampling."
    if study.has_uncertain_inputs:
        yield f"That makes {count:,} cases of {program}{each}."
        return
    yield f"{count:,} cases of {program}{each}. Differences are from case {study.baseline}."
    if results.random_measures.isdisjoint(results.analysed):
        return
    if not study.common_random_numbers:
        yield "Each case has its own random numbers."
        return
    what = "that allow for the simulation's own error" if study.is_sampled else "for differences and effects"
    needs = f"; intervals {what} need --replications" * (study.replications == 1)
    yield f"The cases have common random numbers{needs}."
    if study.fits:
        yield "A fit's tests take the runs as independent, as they are with common_random_numbers: false."


def describe_records(results: Results) -> Iterator[str]:
    """Yield the range that each record of failures is taken to allow."""
    for name, factor in results.study.factors.items():
        if factor.record:
            low, high = (format_cell(level, 3) for level in factor.sample([0.1, 0.9]))
            yield (
                f"With Jeffreys' prior, the record of {name} gives {low} to {high} {factor.level_unit}"
                " (P10 to P90)."
            )


def describe_extremes(results: Results) -> Iterator[str]:
    """Yield the cases in which a measure is lowest and highest, for the first two measures."""
    if results.study.is_sampled:
        return
    for name in results.analysed[:2]:
        values = [settled(mean.value) for mean in results.means[name]]
        known = [value for value in values if not math.isnan(value)]
        if len(set(known)) > 1:
            for word, pick in (("lowest", min), ("highest", max)):
                index = values.index(pick(known))
                rivals = _rivals(results, name, index)
                doubt = f", but not clearly unlike {_cases(rivals)}" if rivals else ""
                yield f"The {label(name)} is {word} in {_setting(results, index)}{doubt}."


def _rivals(results: Results, measure: str, index: int) -> list[int]:
    """Return the cases whose difference from one case may be sampling error."""
    means = results.means[measure]
    if results.study.replications > 1:
        values = results.values(measure)
        with np.errstate(invalid="ignore"):
            gaps = row_means(values - values[index])
    else:
        own = means[index]
        gaps = [around(mean.value - own.value, math.hypot(mean.half_width, own.half_width)) for mean in means]
    return [
        other + 1
        for other, gap in enumerate(gaps)
        if other != index and gap.low is not None and abs(gap.value) <= gap.half_width
    ]


def _setting(results: Results, index: int) -> str:
    case, factors = results.cases[index], results.study.factors
    if len(case) > _MOST_FACTORS_NAMED:
        return f"case {index + 1}"
    levels = []
    for name, level in case.items():
        numbers = [each for each in factors[name].choices if not isinstance(each, str)]
        ends = {min(numbers): "the least tried", max(numbers): "the most tried"} if len(numbers) > 2 else {}
        words = " ".join(filter(None, [label(name), format_cell(level), factors[name].level_unit]))
        levels.append(f"{words}, {ends[level]}" if not isinstance(level, str) and level in ends else words)
    return f"case {index + 1} ({'; '.join(levels)})"


def doubts(results: Results, program: str) -> Iterator[str]:
    """Yield warnings about what the study asks for."""
    study = results.study
    if study.is_sampled and draw_count(study) < len(study.factors) - len(crossed_factors(study)) + 2:
        yield "there are too few draws to give the effects an interval"
    for name in results.all_measures:
        if name in study.factors and not study.measures:
            yield f"the measure {name} is left out, since a factor has its name"
    if study.replications > 1 and not results.random_measures:
        yield f"{program} is exact here, so its replications are all alike"


def run_messages(results: Results) -> list[str]:
    """Return each failure, then each warning, once, with the cases that gave it."""
    failures: dict[str, dict[int, None]] = {}
    warnings: dict[str, dict[int, None]] = {}
    for outcome in results.outcomes:
        if outcome.error is not None:
            failures.setdefault(outcome.error, {})[outcome.case] = None
        for warning in outcome.warnings:
            warnings.setdefault(warning, {})[outcome.case] = None
    messages = [f"{_cases(list(cases))} failed: {error}" for error, cases in failures.items()]
    messages += [
        warning if len(cases) == len(results.cases) else f"{_cases(list(cases))}: {warning}"
        for warning, cases in warnings.items()
    ]
    more = len(messages) - _MOST_MESSAGES
    return messages[:_MOST_MESSAGES] + [f"and {more:,} more failures and warnings"] * (more > 0)


def _cases(numbers: Sequence[int]) -> str:
    more = len(numbers) - _MOST_CASES_NAMED
    named = ", ".join(map(str, numbers[:_MOST_CASES_NAMED]))
    return f"case{'s' * (len(numbers) > 1)} {named}{f' and {more:,} more' if more > 0 else ''}"
