"""The model that a study varies, read from the file that it names."""

from dataclasses import replace

from rmtools import examples
from rmtools.files.document import Document
from rmtools.files.errors import InputError
from rmtools.files.settings import full_form
from rmtools.files.text import is_yaml, read_source
from rmtools.files.yaml_text import read_yaml
from rmtools.loading import parse_input
from rmtools.programs import KINDS


def include_base(document: Document) -> None:
    """Put the base model itself in place of its path, so that the study needs no file from here on."""
    base = document.data.get("base")
    if isinstance(base, str):
        _include_file(document, base)
    elif isinstance(base, dict) and str(base.get("model")) in KINDS.keys() - {"study"}:
        _include_parts(document)


def _include_file(document: Document, name: str) -> None:
    try:
        is_example = name.startswith(examples.PREFIX)
        path = examples.resolve(name) if is_example else (document.source.directory / name)
        source = read_source(path if str(path) != "-" else "./-", document.source.reading)
    except InputError as error:
        raise InputError.of(error.problems[0].headline, ("base",)) from None
    if is_yaml(source) and isinstance(data := read_yaml(source).data, dict) and data.get("model") == "study":
        raise InputError.of("the base of a study cannot be a study", ("base",))
    loaded = parse_input(source)
    document.data["base"] = full_form(loaded.model)
    document.nest(loaded.document, ("base",))
    document.problems += loaded.warnings


def _include_parts(document: Document) -> None:
    """A base that is written out in the study may itself name a file, such as a parts list."""
    places = {key[1:]: place for key, place in document.places.items() if key[:1] == ("base",)}
    inner = replace(document, data=document.data["base"], places=places)
    with inner.locating():
        KINDS[inner.data["model"]].include_files(inner)
    document.nest(inner, ("base",))
