"""A file to a model. Whether it is YAML or a deck, and whose deck, is told from its content."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from rmtools import examples
from rmtools.files.document import Document
from rmtools.files.errors import InputError, Place, Problem, quoted, suggestion
from rmtools.files.model import Model
from rmtools.files.settings import assign, full_form
from rmtools.files.text import Reading, Source, read_source
from rmtools.files.validation import validate
from rmtools.files.yaml_text import is_yaml, read_yaml
from rmtools.fortran.cards import Deck
from rmtools.programs import DECKS, KINDS, PROGRAMS, deck_reader, kind_of_deck, program_for


@dataclass(frozen=True)
class Input:
    """A model with the document that it came from, so that a later error can still name a line."""

    model: Model
    document: Document
    warnings: tuple[Problem, ...]
    deck: Deck | None = None

    def changed(self, settings: Mapping[str, Any]) -> Self:
        """With these fields set. An error in one of them is then blamed on the command line."""
        if not settings:
            return self
        data, places = full_form(self.model), self.document.places
        with self.document.locating():
            for path, value in settings.items():
                key = assign(data, path, value)
                places = {old: place for old, place in places.items() if old[: len(key)] != key}
                places[key] = Place("command line")
        document = replace(self.document, data=data, places=places)
        model, warnings = _validated(document)
        return replace(self, model=model, document=document, warnings=warnings)


def read_input(
    path: str | Path, program: str | None = None, reading: Reading | None = None, rules: str | None = None
) -> Input:
    return parse_input(read_source(examples.resolve(path), reading), program, rules)


def parse_input(source: Source, program: str | None = None, rules: str | None = None) -> Input:
    """`program` is the one that is to run the model; `rules` overrides the file's."""
    deck = None if source.is_xml or is_yaml(source) else Deck(source)
    if source.is_xml:
        from rmtools.system.open_psa.reader import read_open_psa

        document = read_open_psa(source)
    else:
        document = read_yaml(source) if deck is None else _read_deck(deck, program)
    with document.locating():
        name = _kind(document)
        program_for(name, program)
        kind = KINDS[name]
        kind.include_files(document)
        if "rules" in kind.model.model_fields and (rules or deck):
            document.data["rules"] = rules or "legacy"
    model, warnings = _validated(document)
    return Input(model, document, warnings, deck)


def option_settings(model: Model, **options: object) -> dict[str, Any]:
    """`--rules`, `--runs`, `--seed` and `--precision`, as settings of the keys with those names."""
    keys = type(model).model_fields
    given = {name: value for name, value in options.items() if value is not None}
    if refused := [name for name in given if name not in keys]:
        raise InputError.of(f"--{refused[0]} does not apply to a {model.model} model")
    # Asked for alone, either way of ending a simulation replaces the file's own.
    if "precision" in keys and given.keys() & {"runs", "precision"}:
        return {"runs": None, "precision": None, **given}
    return given


def _kind(document: Document) -> str:
    if not isinstance(document.data, dict):
        raise InputError.of(f"found {quoted(document.data)}, expected a mapping with a `model` key")
    name = document.data.get("model")
    if name is None:
        raise InputError.of(f"this key is required{suggestion('', KINDS)}", ("model",))
    if not isinstance(name, str) or name not in KINDS:
        raise InputError.of(f"found {quoted(name)}{suggestion(str(name), KINDS)}", ("model",))
    return name


def _read_deck(deck: Deck, program: str | None) -> Document:
    name = _deck_name(deck, program)
    try:
        tree = deck_reader(name).read(deck)
    except InputError as error:
        raise InputError(_in_order([*deck.problems, *error.problems])) from None
    # A field that could not be read stands as zero, so checking the model now would only cascade.
    if deck.failed:
        raise InputError(_in_order(deck.problems))
    return Document.of(deck.source, {"model": kind_of_deck(name), **tree}, deck.problems)


def _deck_name(deck: Deck, program: str | None) -> str:
    own = PROGRAMS[program].decks if program else []
    place = Place(deck.source.name)
    for name in dict.fromkeys([*own, *DECKS]):
        if not deck_reader(name).recognises(deck):
            continue
        if program and name not in own:
            command = "spares acim" if name == "acim" else name
            message = f"this is a deck for {name}, not for {program}; run `rmtools {command}`"
            raise InputError.of(message, place=place)
        return name
    if not own:
        expected = f"a deck for {', '.join(DECKS)}, or " if program is None else ""
        raise InputError.of(f"expected {expected}YAML with a `model` key", place=place)
    # Reading the cards as the program's own shows where they first go wrong.
    return own[0]


def _validated(document: Document) -> tuple[Model, tuple[Problem, ...]]:
    problems = list(document.problems)
    try:
        model, doubts = validate(KINDS[_kind(document)].model, document.data)
    except InputError as error:
        errors = list(map(document.locate, error.problems))
        # An error says all that a warning at its place would.
        places = {problem.place for problem in errors}
        others = [problem for problem in problems if not (problem.warning and problem.place in places)]
        raise InputError(_in_order([*others, *errors])) from None
    problems += map(document.locate, doubts)
    if not all(problem.warning for problem in problems):
        raise InputError(_in_order(problems))
    return model, tuple(_in_order(problems))


def _in_order(problems: Iterable[Problem]) -> list[Problem]:
    """Each once, by line."""
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.place and problem.place.line) or 0)
