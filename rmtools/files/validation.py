"""Plain data to a model, with every mistake put in plain words under its key."""

import re
import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from rmtools.files import limits
from rmtools.files.dimensions import without_units
from rmtools.files.errors import InputError, Key, Problem, over_limit, quoted, suggestion
from rmtools.files.model import FORMAT_VERSION, Model, Spec
from rmtools.files.plausibility import implausible
from rmtools.files.units import has_unit, parse_unit

AnySpec = TypeVar("AnySpec", bound=Spec)

_EXPECTED = {
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "dict_type": "a mapping",
    "finite_number": "a finite number",
    "float_parsing": "a number",
    "float_type": "a number",
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of at least {ge:g}",
    "int_from_float": "a whole number",
    "int_parsing": "a whole number",
    "int_parsing_size": "a smaller whole number",
    "int_type": "a whole number",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of at most {le:g}",
    "list_type": "a list",
    "literal_error": "{expected}",
    "model_type": "a mapping",
    "string_too_short": "a name",
    "string_type": "text",
    "too_long": "at most {max_length} in it",
    "too_short": "at least {min_length} in it",
    "tuple_type": "a list",
}
_TRADE_NAMES = {
    "shape": "beta k slope",
    "scale": "eta alpha characteristic_life",
    "low": "min minimum",
    "high": "max maximum",
    "mode": "likely most_likely",
    "sd": "std stdev standard_deviation",
    "end": "duration length until",
    "count": "quantity qty number",
    "quantity": "count qty qpa",
    "mtbf": "mttf mtbr",
    "failure_rate": "lambda rate",
    "need": "k required min",
    "detected": "dc diagnostic_coverage",
    "beta_detected": "beta_d betad",
    "inspection": "proof_test test",
    "preventive": "pm maintenance overhaul",
    "common_cause": "ccf beta",
    "stock": "on_hand qty quantity count",
    "size": "count people",
}
"""For some keys, other names that a user may try. They are a better hint than a like spelling."""


def validate(kind: type[AnySpec], data: object) -> tuple[AnySpec, list[Problem]]:
    """Return the model and its warnings, or raise with everything that is wrong with it."""
    try:
        spec = kind.model_validate(data)
    except ValidationError as error:
        # A value with a unit is no number, so a model without any is spared the search for them.
        if issubclass(kind, Model) and isinstance(data, dict) and (plain := without_units(kind, data)):
            return validate(kind, plain)
        raise InputError(_problems(kind, data, error.errors())) from None
    problems = [*spec.problems(), *implausible(spec)] if isinstance(spec, Model) else []
    if errors := [problem for problem in problems if not problem.warning]:
        raise InputError(errors)
    return spec, problems


def _problems(kind: type[Spec], data: object, errors: list[ErrorDetails]) -> list[Problem]:
    found: dict[Key, Problem] = {}
    for error in errors:
        key = _key(data, error)
        found.setdefault(key, Problem(_message(kind, key, error), key))
    # A deeper error explains a shallower one, and a misspelt key explains a missing one.
    holders = {key[:length] for key in found for length in range(len(key))}
    meant = {
        (*key[:-1], problem.message.split("'")[-2])
        for key, problem in found.items()
        if problem.message.startswith(("unknown key; did you mean", "this key is called"))
    }
    return [
        problem
        for key, problem in found.items()
        if key not in holders and not (key in meant and problem.message.startswith("this key is required"))
    ]


def _key(data: Any, error: ErrorDetails) -> Key:
    """The error's path through the data, without the steps that only name a branch of a union."""
    key: list[str | int] = []
    for part in error["loc"]:
        in_list = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, Mapping) and part in data):
            key.append(part)
            data = data[part]
    return (*key, error["loc"][-1]) if error["type"] == "missing" else tuple(key)


def _message(kind: type[Spec], key: Key, error: ErrorDetails) -> str:
    found = quoted(error["input"])
    if key == ("format_version",):
        return f"found {found}; this release reads format versions up to {FORMAT_VERSION}"
    match error["type"]:
        case "missing":
            return "this key is required"
        case "extra_forbidden":
            return _unknown_key(str(key[-1]), _keys_at(kind, key[:-1]))
        case "model_type" if names := _keys_at(kind, key):
            return f"found {found}, expected a mapping, with keys such as {', '.join(names[:3])}"
        case "value_error":
            return str(error["ctx"]["error"])
        case "recursion_loop":
            return over_limit("nesting is", limits.NESTING, "levels")
        case "float_parsing" if re.match("[0-9]+,[0-9]", str(error["input"])):
            return f"found {found}, expected a number without a comma"
        case "float_parsing" if re.fullmatch(r"[$€£]? ?[0-9][0-9,.]* ?[kKM%]?", str(error["input"])):
            return f"found {found}, expected a number in plain digits, without a sign or a scale"
        case "float_parsing" | "int_parsing" if _ends_in_unit(error["input"]):
            return f"found {found}, expected a number; this key takes no unit"
        case name if name in _EXPECTED:
            return f"found {found}, expected {_EXPECTED[name].format(**error.get('ctx', {}))}"
    return f"found {found}: {error['msg'][0].lower()}{error['msg'][1:]}"


def _unknown_key(name: str, known: list[str]) -> str:
    if ours := [key for key in known if name.lower() in _TRADE_NAMES.get(key, "").split()]:
        return f"this key is called {ours[0]!r} here"
    if "need" in known and (voting := re.fullmatch(r"([0-9]+) ?(?:oo|of) ?[0-9]+", name)):
        return f"write such a group as {{need: {voting[1]}, of: [...]}}"
    return f"unknown key{suggestion(name, known)}"


def _ends_in_unit(value: object) -> bool:
    return has_unit(str(value)) and parse_unit(str(value).lstrip("0123456789.+- ")) is not None


def _keys_at(kind: type[Spec], key: Key) -> list[str]:
    fields = nested_specs(kind)
    for part in key:
        if inner := fields.get(str(part)):
            fields = {name: specs for spec in inner for name, specs in nested_specs(spec).items()}
    return list(fields)


def nested_specs(kind: type[Spec]) -> dict[str, list[type[Spec]]]:
    """Return, for each key of a mapping, the kinds of mapping that its value may hold."""
    hints = typing.get_type_hints(kind)
    return {field.alias or name: list(_specs(hints[name])) for name, field in kind.model_fields.items()}


def _specs(hint: object) -> Iterator[type[Spec]]:
    if arguments := typing.get_args(hint):
        for argument in arguments:
            yield from _specs(argument)
    elif isinstance(hint, type) and issubclass(hint, Spec):
        yield hint
