"""What can be found wrong with a study before it is run, and once its first run has named the measures."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rmtools.files.errors import InputError, Key, Problem, dotted, suggestion
from rmtools.regression.formula import Formula, parse_formula
from rmtools.study.designs import draw_count, list_cases
from rmtools.study.plan import Plan, blaming
from rmtools.study.schema import Case, StudySchema, Target

RUN_COLUMNS = ("case", "replication", "seed")
_RESERVED = (*RUN_COLUMNS, "error", "certain", "met")
_MOST_TRIED = 200


def study_problems(study: StudySchema) -> Iterator[Problem]:
    """Yield what is wrong with a study, as far as that shows before it is run."""
    for name in study.factors:
        if name in _RESERVED:
            yield Problem("the tables have a column of this name; give the factor another", ("factors", name))
        elif name in (study.measures or ()):
            yield Problem("a measure has this name too; give the factor another", ("factors", name))
    for name, target in study.targets.items():
        yield from _target_problems(study, target, ("targets", name))
    try:
        cases = list_cases(study)
        plan = Plan.of(study)
    except InputError as error:
        yield from error.problems
        return
    if study.baseline > len(cases):
        yield Problem(f"there are only {len(cases)} cases", ("baseline",))
    if study.replications > 1 or not study.common_random_numbers:
        key = ("replications" if study.replications > 1 else "common_random_numbers",)
        if "seed" not in plan.base:
            yield Problem(f"{plan.base['model']} models use no random numbers", key)
        elif any("seed" in factor.paths(cases[0][name]) for name, factor in study.factors.items()):
            yield Problem("this chooses the seeds, so no factor can set them", key)
    if study.has_uncertain_inputs:
        yield from _idle_problems(study, plan, cases)
    yield from _case_problems(study, plan, cases)


def _idle_problems(study: StudySchema, plan: Plan, cases: list[Case]) -> Iterator[Problem]:
    """An uncertain input may be missing from some designs, but not from all."""
    idle = set(study.factors)
    for case in cases[:: draw_count(study)] + cases[:_MOST_TRIED]:
        if not (idle := idle & plan.idle_factors(case)):
            return
    for name in (name for name in study.factors if name in idle):
        section, entry, *_ = study.factors[name].paths(cases[0][name])[0].split(".")
        hint = suggestion(entry, plan.base.get(section) or ())
        cure = hint or "; a factor that adds it must come before this one"
        yield Problem(f"no design has {entry!r} among its {section}{cure}", ("factors", name))


def _target_problems(study: StudySchema, target: Target, key: Key) -> Iterator[Problem]:
    if target.fit and target.fit not in study.fits:
        yield Problem(f"no fit is called {target.fit!r}{suggestion(target.fit, study.fits)}", (*key, "fit"))
    for part, names in (("hold", target.hold), ("map", target.map or ())):
        for name in names:
            if name not in study.factors:
                yield Problem(f"no factor is called {name!r}{suggestion(name, study.factors)}", (*key, part))
    if target.map and (len(set(target.map)) < 2 or set(target.map) & set(target.hold)):
        yield Problem("a map needs two different factors that are not held", (*key, "map"))


def _case_problems(study: StudySchema, plan: Plan, cases: list[Case]) -> Iterator[Problem]:
    """A case that cannot be run fails alone. If none can, the study itself is wrong."""
    first: Sequence[Problem] = ()
    for case in cases[:: math.ceil(len(cases) / _MOST_TRIED)]:
        try:
            plan.inputs(case)
        except InputError as error:
            first = first or error.problems
        else:
            return
    for problem in first:
        key = _origin(study, cases[0], problem.key)
        yield problem if key == problem.key else Problem(problem.headline, key)


def _origin(study: StudySchema, case: Case, key: Key) -> Key:
    """The part of the study that set a field of the model, as far as its path shows."""
    if key[:1] == ("factors",):
        return key
    paths: dict[str, Key] = {path: ("set", path) for path in study.set}
    for name, factor in study.factors.items():
        paths |= dict.fromkeys(factor.paths(case[name]), ("factors", name))
    for path, origin in reversed(paths.items()):
        steps = zip(path.split("."), dotted(key).split("."), strict=False)
        if all(step in (part, "*") for step, part in steps):
            return origin
    return ("factors",) if study.factors else ("set",)


def read_formulas(study: StudySchema, measures: Sequence[str]) -> dict[str, Formula]:
    """Return each fit's formula. Raises if the study names a measure that the program does not give."""
    _check_measures(study.measures or (), measures, ("measures",))
    kept = study.kept(measures)
    formulas = {}
    for name, fit in study.fits.items():
        with blaming("fits", name):
            formulas[name] = parse_formula(fit.formula, [*RUN_COLUMNS, *study.factors, *kept], study.factors)
    for name, target in study.targets.items():
        _check_measures([target.measure], kept, ("targets", name, "measure"))
        _check_fit(study, target, formulas, ("targets", name, "fit"))
    return formulas


def _check_measures(names: Iterable[str], known: Sequence[str], key: Key) -> None:
    if unknown := [name for name in names if name not in known]:
        raise InputError.of(f"there is no measure {unknown[0]!r}{suggestion(unknown[0], known)}", key)


def _check_fit(study: StudySchema, target: Target, formulas: Mapping[str, Formula], key: Key) -> None:
    if target.fit is None:
        return
    formula = formulas[target.fit]
    if formula.response.expression != (target.measure,):
        raise InputError.of(f"this fit predicts {formula.response.label}, not {target.measure}", key)
    for variable in formula.predictors:
        # A category such as C(replication) can be averaged over, but a number has no value to take.
        if not variable.category and not set(variable.columns) <= study.factors.keys():
            raise InputError.of(f"this fit uses {variable.label}, which the factors do not settle", key)
