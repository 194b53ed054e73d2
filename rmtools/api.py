"""What Python users call: `load` a model, and `run` it."""

import inspect
import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

from pydantic import PydanticUserError, TypeAdapter, ValidationError

from rmtools import examples
from rmtools.files import limits
from rmtools.files.document import Document
from rmtools.files.errors import InputError, InputWarning, Problem, over_limit, quoted, suggestion
from rmtools.files.model import Model, Rules
from rmtools.files.settings import full_form
from rmtools.files.tables import is_frame, is_table
from rmtools.files.text import Reading, Source
from rmtools.loading import Input, document_input, option_settings, read_input
from rmtools.programs import program_for
from rmtools.report.result import Result
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.threads import one_thread

__all__ = ["InputError", "InputWarning", "Measure", "Result", "load", "run"]

Given = str | os.PathLike[str] | Mapping[str, Any] | Model
"""The path of a deck or a YAML file, the YAML form as a dict, or a model that is loaded already."""


class _ArgumentError(InputError, TypeError):
    """A wrong argument. It is a `TypeError` too, as Python's own are."""


def load(
    path: Given,
    *,
    blanks: Literal["ignore", "zero"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
) -> Model:
    """Return the model in a deck, a YAML file or a dict. A DataFrame may stand wherever a table is named.

    Raises `InputError`; each doubt is an `InputWarning`.
    """
    _checked_options(load, {"blanks": blanks, "decimal": decimal, "encoding": encoding}, "load")
    loaded = _input(path, None, Reading(blanks, decimal, encoding), None)
    for problem in loaded.warnings:
        warnings.warn(str(problem), InputWarning, stacklevel=2)
    return loaded.model


def run(
    model: Given | Any,
    program: str | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    rules: Rules | None = None,
    runs: int | None = None,
    seed: int | None = None,
    precision: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Result:
    """Run a model through `program`, such as "gemjr" or "spares optimize"; by default, its kind's own.

    `model` is anything that `load` takes, or for the program "fit" a table, with the option `formula`.
    `settings` maps dotted paths to values, as `--set` does. The other keywords are the command's options.
    """
    given = _checked_options(
        run, {"program": program, "settings": settings, "jobs": jobs, "scheduler": scheduler}, "run"
    )
    if jobs is not None and given["jobs"] < 1:
        raise InputError.of(f"jobs: found {jobs}, expected at least 1")
    common = {"rules": rules, "runs": runs, "seed": seed, "precision": precision}
    if program == "fit":
        unused = {
            name: value for name, value in {**common, "settings": settings}.items() if value is not None
        }
        return _finished(lambda: _fit(model, **_checked_options(_fit, options | unused, program)))
    loaded = _input(model, program, Reading(), rules)
    engine = program_for(loaded.model.model, program).engine
    options = _checked_options(engine, options, program or f"a {loaded.model.model} model's program")
    loaded = loaded.changed(
        _plain({**option_settings(loaded.model, **common), **(settings or {})}), origin=""
    )
    with loaded.document.locating():
        execution = Execution(given.get("jobs"), scheduler)
        return _finished(lambda: engine(loaded.model, execution, **options).warned(loaded.warnings))


def _finished(produce: Callable[[], Result]) -> Result:
    with one_thread():
        result = produce()
        # An engine may put off what a listing does not need, but callers get plain dictionaries.
        return replace(result, measures=dict(result.measures), tables=dict(result.tables))


def _fit(
    table: Any,
    /,
    *,
    formula: str = "",
    half_width: float | None = None,
    drop_aliased: bool = False,
    sheet: str | None = None,
    rows: Mapping[int | str, bool] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
) -> Result:
    from rmtools.files.tables import read_table
    from rmtools.regression.engine import fit
    from rmtools.regression.expressions import names_in

    table = _plain(table)
    if isinstance(table, dict) or not is_table(table):
        raise _ArgumentError.of(f"found {_kind(table)}, expected a table: a path or a DataFrame")
    if not formula:
        raise _ArgumentError.of('fit needs a formula, such as formula="y ~ a + b"')
    table = examples.resolve(table) if isinstance(table, str) else table
    chosen = {str(row): is_read for row, is_read in (rows or {}).items()}
    found = read_table(table, Reading(None, decimal, encoding), names_in(formula), sheet=sheet, rows=chosen)
    return fit(found, formula, half_width=half_width, drop_aliased=drop_aliased)


def _input(given: object, program: str | None, reading: Reading, rules: str | None) -> Input:
    nowhere = Source("", "", reading=reading)
    if isinstance(given, Model):
        return Input(given, Document(nowhere), ())
    if isinstance(given, Mapping):
        return document_input(Document.of(nowhere, _plain(given)), program, rules)
    if isinstance(given, str) and "\n" in given:
        raise _ArgumentError.of(
            "found text with line breaks, expected a path; give the model itself as a dict"
        )
    if isinstance(given, str | os.PathLike):
        return read_input(os.fsdecode(given), program, reading, rules)
    if is_frame(given):
        cure = 'put it in one, as in {"model": "system", "components": frame}, or run it through "fit"'
        raise _ArgumentError.of(f"a DataFrame is a table, not a model; {cure}")
    raise _ArgumentError.of(f"found {_kind(given)}, expected a model, a dict or a path")


def _kind(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"


def _plain(value: Any, depth: int = 0) -> Any:
    """Return a copy with paths as text, models as mappings, and numpy's numbers and arrays as Python's."""
    if depth > limits.NESTING:
        raise InputError.of(over_limit("nesting is", limits.NESTING, "levels"))
    if isinstance(value, Mapping):
        return {str(key): _plain(entry, depth + 1) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(entry, depth + 1) for entry in value]
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Model):
        return full_form(value)
    return value.tolist() if hasattr(value, "tolist") and not is_frame(value) else value


def _checked_options(
    function: Callable[..., object], options: Mapping[str, Any], name: str
) -> dict[str, Any]:
    """Return the options as a function's annotations want them, or raise with each that it does not take."""
    options = {
        key: value for key, value in options.items() if value is not None or function not in (load, run)
    }
    parameters = list(inspect.signature(function).parameters.values())
    skipped = 1 if function in (load, run, _fit) else 2
    hints = {each.name: each.annotation for each in parameters[skipped:]}
    problems, checked = [], dict(options)
    for key, value in options.items():
        if key not in hints:
            hint = suggestion(key, [*hints, "settings", "rules", "runs", "seed", "precision", "jobs"])
            problems.append(Problem(f"{name} has no option {key!r}{hint}"))
            continue
        try:
            # Only an engine can judge a value of one of its own types.
            with suppress(PydanticUserError):
                checked[key] = TypeAdapter(hints[key]).validate_python(_plain(value))
        except ValidationError as error:
            cause = error.errors()[0]["msg"].replace("Input should be", "expected", 1)
            problems.append(Problem(f"found {quoted(value)}, {cause}", (key,)))
    if problems:
        raise _ArgumentError(problems)
    return checked
