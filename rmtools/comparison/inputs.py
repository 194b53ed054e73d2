"""What differs between the inputs of some models."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rmtools.files.errors import Key, dotted
from rmtools.files.model import Model
from rmtools.files.settings import full_form
from rmtools.files.yaml_text import write_yaml
from rmtools.report.contents import Cell, Table

_SHARED_OR_IDLE = ("title", "runs", "seed", "precision")
_WHOLE = {"series", "parallel", "of", "network"}
"""A diagram is easier to compare whole than member by member."""


def input_table(models: Mapping[str, Model]) -> Table:
    """Return a row for each key that differs, by the path that `--set` takes, with each model's value."""
    written = [model.plain() for model in models.values()]
    forms = [full_form(model) for model in models.values()]
    for form in (*written, *forms):
        for key in _SHARED_OR_IDLE:
            form.pop(key, None)
    return [
        {"key": dotted(key), **dict(zip(models, map(_cell, values), strict=True))}
        for key, values in _differences(forms, written, ())
    ]


def _differences(forms: Sequence[Any], written: Sequence[Any], key: Key) -> Iterator[tuple[Key, list[Any]]]:
    """Compare the full forms, and show the written ones, which leave the defaults out."""
    if all(form == forms[0] for form in forms):
        return
    if all(isinstance(form, dict) for form in forms) and not any(map(_is_diagram, forms)):
        steps: Sequence[str | int] = list(dict.fromkeys(name for form in forms for name in form))
    elif all(isinstance(form, list) and all(isinstance(x, dict) for x in form) for form in forms):
        steps = range(max(map(len, forms)))
    else:
        yield key, [form if shown is None else shown for form, shown in zip(forms, written, strict=True)]
        return
    for step in steps:
        inner = ([_at(each, step) for each in some] for some in (forms, written))
        yield from _differences(next(inner), next(inner), (*key, step))


def _is_diagram(form: dict[str, Any]) -> bool:
    return "need" in form and any(form.get(name) for name in _WHOLE)


def _at(holder: Any, step: str | int) -> Any:
    if isinstance(holder, list):
        return holder[step] if isinstance(step, int) and step < len(holder) else None
    return holder.get(step) if isinstance(holder, dict) else None


def _cell(value: Any) -> Cell:
    return _flow(value) if isinstance(value, dict | list) else value


def _flow(value: Any) -> str:
    """Return a value as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_flow(inner)}" for name, inner in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return write_yaml({"key": value}).removeprefix("key:").strip()
