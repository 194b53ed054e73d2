"""A file to a model. Whether it is YAML or a deck, and whose deck, is told from its content."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from rmtools import examples
from rmtools.files.dimensions import homes_of, without_units
from rmtools.files.document import Document
from rmtools.files.errors import InputError, Key, Place, Problem, likewise, quoted, suggestion
from rmtools.files.model import Model
from rmtools.files.settings import assign, full_form
from rmtools.files.tables import is_table
from rmtools.files.text import WORKBOOK_STARTS, Reading, Source, decode, display_name, is_yaml, read_bytes
from rmtools.files.validation import validate
from rmtools.fortran.cards import Deck
from rmtools.programs import DECKS, KINDS, PROGRAMS, Kind, deck_reader, kind_of_deck, program_for

_LIST_KEYS = (("items",), ("components",))
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_SAMPLE_LINES = 30
_MOST_ALIKE = 5


class TableError(InputError):
    """A table was given where a model belongs. `table` is its path and its content."""

    def __init__(self, path: str | Path, data: bytes) -> None:
        name = display_name(path)
        message = (
            f"this is a table, not a model; `rmtools convert {name} --to yaml` writes a starter model around "
            "it, and `rmtools check` shows how its columns are read"
        )
        super().__init__([Problem(message, place=Place(name))])
        self.table = (str(path), data)

    def __reduce__(self) -> tuple[type[Self], tuple[str, bytes]]:
        return type(self), self.table


@dataclass(frozen=True)
class Input:
    """A model with the document that it came from, so that a later error can still name a line."""

    model: Model
    document: Document
    warnings: tuple[Problem, ...]
    deck: Deck | None = None

    def changed(self, settings: Mapping[str, Any], origin: str = "command line") -> Self:
        """Return the input with these fields set. An error in one of them is then blamed on `origin`."""
        if not settings:
            return self
        document = replace(self.document, data=full_form(self.model), problems=list(self.document.problems))
        for path, value in settings.items():
            with self.document.locating():
                key = assign(document.data, path, value)
            document.places = {old: place for old, place in document.places.items() if old[: len(key)] != key}
            document.places[key] = Place(origin)
            if key in _LIST_KEYS:
                self._include_again(document)
        again = checked(document)
        if again.model.unit_of_time != self.model.unit_of_time and self._has_units():
            message = "some values have been converted to the file's own unit; change the key in the file"
            raise InputError.of(message, ("time_unit",), Place(origin))
        return replace(self, model=again.model, document=document, warnings=again.warnings)

    def _include_again(self, document: Document) -> None:
        """Read a table that a setting names, from the current folder, and forget any that it replaces."""
        source = document.source
        document.problems = [p for p in document.problems if p.place is None or p.place.file == source.name]
        document.source, document.explanation, document.tables = replace(source, directory=Path()), [], {}
        with document.locating():
            _include_files(KINDS[self.model.model], document)

    def _has_units(self) -> bool:
        data = self.document.data
        return self.document.has_units or bool(data and without_units(type(self.model), data))


def read_input(
    path: str | Path, program: str | None = None, reading: Reading | None = None, rules: str | None = None
) -> Input:
    """Return the model in a file. Raises `TableError` if the file is a table."""
    data = read_bytes(found := examples.resolve(path))
    if data.startswith(tuple(WORKBOOK_STARTS.values())):
        raise TableError(found, data)
    source = decode(data, found, reading)
    try:
        return parse_input(source, program, rules)
    except InputError:
        if _is_tabular(source):
            raise TableError(found, data) from None
        raise


def _is_tabular(source: Source) -> bool:
    """Return whether a text that is no valid model has a row of words, and rows of as many cells below."""
    if source.name.lower().endswith(_TABLE_SUFFIXES):
        return not re.search("^model *:", source.text, re.MULTILINE)
    lines = [line for line in source.text[:20_000].split("\n")[:_SAMPLE_LINES] if line.strip()]
    if (
        is_yaml(source)
        or source.is_xml
        or sum(line.rstrip().endswith(";") for line in lines) > len(lines) / 2
    ):
        return False
    for delimiter in ",;\t|":
        rows = list(csv.reader(lines, delimiter=delimiter))
        for width, count in Counter(map(len, rows)).most_common(1):
            header = next(row for row in rows if len(row) == width)
            if (
                width > 1
                and count > max(1, 0.7 * len(rows))
                and all(cell.strip()[:1].isalpha() for cell in header)
            ):
                return True
    return False


def parse_input(source: Source, program: str | None = None, rules: str | None = None) -> Input:
    """Return the model in a text. `program` is the one that is to run it; `rules` overrides the file's."""
    deck = None if source.is_xml or is_yaml(source) else Deck(source)
    if source.is_xml:
        from rmtools.system.open_psa.reader import read_open_psa

        document = read_open_psa(source)
    elif deck is None:
        from rmtools.files.yaml_text import read_yaml

        document = read_yaml(source)
    else:
        document = _read_deck(deck, program)
    return document_input(document, program, rules, deck)


def document_input(
    document: Document, program: str | None = None, rules: str | None = None, deck: Deck | None = None
) -> Input:
    """Return the model in a document, with any files that it names taken in."""
    with document.locating():
        name = _kind(document)
        program_for(name, program)
        kind = KINDS[name]
        _include_files(kind, document)
        if "rules" in kind.model.model_fields and (rules or deck):
            document.data["rules"] = rules or "legacy"
    return replace(checked(document), deck=deck)


def _include_files(kind: Kind, document: Document) -> None:
    """Take in the files that a model names. The table reader is loaded only if it names a table."""
    keys = [key for (key,) in _LIST_KEYS if key in kind.model.model_fields]
    if not keys or any(is_table(document.data.get(key)) for key in keys):
        kind.include_files(document)


def option_settings(model: Model, **options: object) -> dict[str, Any]:
    """Return `--rules`, `--runs`, `--seed` and `--precision`, as settings of the keys with those names."""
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


def checked(document: Document) -> Input:
    """Return the model in a document that names no more files, or raise with all that is wrong with it."""
    problems = list(document.problems)
    try:
        model, doubts = validate(KINDS[_kind(document)].model, document.data)
    except InputError as error:
        errors = [document.locate(_with_home(problem, document)) for problem in error.problems]
        # An error says all that a warning at its place would.
        places = {problem.place for problem in errors}
        others = [problem for problem in problems if not (problem.warning and problem.place in places)]
        raise InputError(_in_order([*others, *_gathered(errors, document)])) from None
    problems += _gathered(list(map(document.locate, doubts)), document)
    if not all(problem.warning for problem in problems):
        raise InputError(_in_order(problems))
    return Input(model, document, tuple(_in_order(problems)))


def _gathered(problems: list[Problem], document: Document) -> Iterator[Problem]:
    """Yield the problems, with one in place of all that say the same of many rows of a table."""
    groups: dict[object, list[Problem]] = {}
    for number, problem in enumerate(problems):
        is_of_row = problem.key[:1] in document.tables and len(problem.key) > 1
        groups.setdefault((problem.message, problem.key[2:]) if is_of_row else number, []).append(problem)
    for first, *others in groups.values():
        if len(others) < _MOST_ALIKE:
            yield from (first, *others)
        else:
            yield replace(first, message=first.message + likewise([each.key[1] for each in others]))


def _with_home(problem: Problem, document: Document) -> Problem:
    """Return an error of an unknown key with where such a key belongs, in this kind of model or in others."""
    own = document.data.get("model") if isinstance(document.data, dict) else None
    if not problem.message.startswith("unknown key") or "'" in problem.message[:13] or own not in KINDS:
        return problem
    name = str(problem.key[-1])
    # A model that takes no such key is the rare case, so only then are all the others imported.
    homes = {own: homes_of(KINDS[own].model, name)}
    if not homes[own]:
        homes = {kind: homes_of(entry.model, name) for kind, entry in KINDS.items()}
    elif problem.key[:1] in _LIST_KEYS:
        # A key of another kind's components may also be that of something else in this kind.
        for kind in [kind for kind in KINDS if kind != own]:
            homes[kind] = [
                path
                for path in homes_of(KINDS[kind].model, name)
                if path[:1] in _LIST_KEYS and len(path) == len(problem.key) - 1
            ]
    best = {
        kind: min(paths, key=lambda path: _distance(path, problem.key))
        for kind, paths in homes.items()
        if paths
    }
    nearest = sorted(best, key=lambda kind: (kind != own, _distance(best[kind], problem.key)))[:2]
    places = [
        (f"under `{'.'.join(best[kind])}`" if best[kind] else "at the top level")
        + f" of a{'n' * (kind[0] in 'aeiou')} {kind} model (`rmtools {KINDS[kind].program}`)" * (kind != own)
        for kind in nearest
    ]
    if not places:
        return problem
    guess = problem.message.removeprefix("unknown key") * ("did you mean" in problem.message)
    return replace(problem, message=f"unknown key here; it belongs {', or '.join(places)}{guess}")


def _distance(path: tuple[str, ...], key: Key) -> tuple[bool, int]:
    return path[:1] != key[:-1][:1], abs(len(path) - len(key) + 1)


def _in_order(problems: Iterable[Problem]) -> list[Problem]:
    """Return each once, by line."""
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.place and problem.place.line) or 0)
