"""The model that a study varies, and its rival designs, read from the files that it names."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from rmtools import examples
from rmtools.files.document import Document
from rmtools.files.errors import InputError, Key
from rmtools.files.settings import full_form
from rmtools.files.text import is_yaml, read_source
from rmtools.files.yaml_text import read_yaml
from rmtools.loading import Input, parse_input
from rmtools.programs import KINDS

_COMMON = ("model", "format_version", "title", "runs", "seed", "precision", "rules")
"""The keys that every design takes from the base, so that the designs are run alike."""


def include_base(document: Document) -> None:
    """Put the models themselves in place of their paths, so that the study needs no file from here on."""
    factors = document.data.get("factors")
    designs = {
        name: files
        for name, factor in (factors.items() if isinstance(factors, dict) else ())
        if (files := _design_files(factor))
    }
    if len(designs) > 1:
        raise InputError.of("only one factor can have whole models as its levels", ("factors", [*designs][1]))
    for files in designs.values():
        document.data.setdefault("base", next(iter(files.values())))
    base = document.data.get("base")
    if isinstance(base, str):
        loaded = _read(document, base, ("base",))
        document.data["base"] = full_form(loaded.model)
        document.nest(loaded.document, ("base",))
    elif isinstance(base, dict) and str(base.get("model")) in KINDS.keys() - {"study"}:
        _include_parts(document)
    for name, files in designs.items():
        _include_designs(document, name, files)


def _design_files(factor: object) -> dict[str, str]:
    """Return the files that are a factor's levels, by name, if it has only words and sets no field."""
    if not isinstance(factor, dict) or "set" in factor or "scale" in factor:
        return {}
    levels = factor.get("levels")
    paths = list(levels.values()) if isinstance(levels, dict) else levels if isinstance(levels, list) else []
    if not all(isinstance(path, str) for path in paths):
        return {}
    if isinstance(levels, dict):
        return levels
    stems = {PurePath(path).stem: path for path in paths}
    return stems if len(stems) == len(paths) else {path: path for path in paths}


def _include_designs(document: Document, factor: str, files: dict[str, str]) -> None:
    """Turn each file into settings that replace the whole model, and make their factor the first."""
    study, key = document.data, ("factors", factor, "levels")
    settings = study["set"] if isinstance(study.get("set"), dict) else {}
    levels: dict[str, Any] = {}
    for name, path in files.items():
        design = full_form(_read(document, path, key).model)
        if isinstance(study["base"], dict) and design["model"] != study["base"].get("model"):
            raise InputError.of(f"{path} is a {design['model']} model, which the base is not", key)
        levels[name] = {each: value for each, value in design.items() if each not in _COMMON} | settings
    factors = study["factors"]
    study["factors"] = {factor: factors.pop(factor) | {"levels": levels}, **factors}


def _read(document: Document, name: str, key: Key) -> Input:
    try:
        is_example = name.startswith(examples.PREFIX)
        path = examples.resolve(name) if is_example else (document.source.directory / name)
        source = read_source(path if str(path) != "-" else "./-", document.source.reading)
    except InputError as error:
        raise InputError.of(error.problems[0].headline, key) from None
    if is_yaml(source) and isinstance(data := read_yaml(source).data, dict) and data.get("model") == "study":
        raise InputError.of("the base of a study cannot be a study", key)
    loaded = parse_input(source)
    document.problems += loaded.warnings
    return loaded


def _include_parts(document: Document) -> None:
    """A base that is written out in the study may itself name a file, such as a parts list."""
    places = {key[1:]: place for key, place in document.places.items() if key[:1] == ("base",)}
    inner = replace(document, data=document.data["base"], places=places)
    with inner.locating():
        KINDS[inner.data["model"]].include_files(inner)
    document.nest(inner, ("base",))
