"""Change fields of a model by their dotted paths, as `--set` and studies do."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from rmtools.files.errors import InputError, Key, Problem, dotted, quoted, suggestion
from rmtools.files.model import Model
from rmtools.files.text import Source
from rmtools.files.validation import validate

AnyModel = TypeVar("AnyModel", bound=Model)

_INDEX = re.compile(r"\[([0-9]+)\]")


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `path=value`. The value is YAML, so it may be a list or a mapping."""
    from rmtools.files.yaml_text import read_yaml

    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise InputError.of(f"--set: found {quoted(text)}, expected path.to.field=value")
    return path.strip(), read_yaml(Source(f"--set {path}", value)).data


def changed(model: AnyModel, settings: Mapping[str, Any]) -> tuple[AnyModel, list[Problem]]:
    """Return a copy of the model with the settings made, and its warnings."""
    data = full_form(model)
    for path, value in settings.items():
        assign(data, path, value)
    return validate(type(model), data)


def full_form(model: Model) -> dict[str, Any]:
    """Return the YAML form with its defaults, so that a setting can reach inside one."""
    return model.model_dump(mode="json", by_alias=True)


def assign(data: dict[str, Any], path: str, value: Any) -> Key:
    """Set one field and return its key. A list's entries go by position, from 0, or by `name`."""
    parts = _INDEX.sub(r".\1", path).split(".")
    key: Key = ()
    holder: Any = data
    while True:
        step, parts = _step(holder, parts, key)
        key = (*key, step)
        if not parts:
            holder[step] = value
            return key
        if isinstance(holder, dict) and holder.get(step) is None:
            holder[step] = {}
        holder = holder[step]


def look_up(data: dict[str, Any], path: str) -> Any:
    """Return the value of one field, or None if it has none."""
    parts = _INDEX.sub(r".\1", path).split(".")
    key: Key = ()
    value: Any = data
    while parts and value is not None:
        step, parts = _step(value, parts, key)
        key = (*key, step)
        value = value.get(step) if isinstance(value, dict) else value[step]
    return value


def lacks_entry(data: dict[str, Any], path: str) -> bool:
    """Tell whether a path leads into an entry, such as a component, that the model does not have."""
    section, *parts = path.split(".")
    if len(parts) < 2 or parts[0] == "*" or not isinstance(data.get(section), dict):
        return False
    return _step(data[section], parts, (section,))[0] not in data[section]


def _step(holder: object, parts: list[str], key: Key) -> tuple[str | int, list[str]]:
    steps: dict[str, str | int]
    if isinstance(holder, dict):
        steps = {str(name): name for name in holder}
    elif isinstance(holder, list):
        steps = {str(index): index for index in range(len(holder))}
        for index, entry in enumerate(holder):
            if isinstance(entry, dict) and entry.get("name"):
                steps.setdefault(str(entry["name"]), index)
    else:
        raise InputError.of(f"cannot set {dotted((*key, *parts))}: {dotted(key)} is {quoted(holder)}", key)
    # A name may itself hold dots, so the longest match wins.
    for length in range(len(parts), 0, -1):
        if (name := ".".join(parts[:length])) in steps:
            return steps[name], parts[length:]
    # An entry that is keyed by its part number answers to its `name` too, if no other has it.
    entries = holder.items() if isinstance(holder, dict) else ()
    named = [step for step, entry in entries if isinstance(entry, dict) and entry.get("name") == parts[0]]
    if len(named) == 1 and key in (("items",), ("components",)) and parts[1:]:
        return named[0], parts[1:]
    if isinstance(holder, list):
        raise InputError.of(f"the list has no entry {parts[0]!r}{suggestion(parts[0], steps)}", key)
    return parts[0], parts[1:]
