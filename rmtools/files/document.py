"""A file's content as plain data in the YAML form, with the place that each value came from.

Decks and YAML both become a document, so one validation serves both and still points at a card's columns.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from rmtools.files.errors import InputError, Key, Place, Problem
from rmtools.files.text import Source


class Located(NamedTuple):
    """A value, a list or a mapping, and where it was read."""

    value: Any
    place: Place


@dataclass
class Document:
    """A model's plain data, the place of each value, and what was noticed in reading it."""

    source: Source
    data: Any = None
    places: dict[Key, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    tables: dict[Key, Callable[[Key], Place | None]] = field(default_factory=dict)
    """For each key that a table stands for, the function that finds the place of a key within it."""
    explanation: list[str] = field(default_factory=list)
    """Lines that tell how each column of any table was read."""
    has_units: bool = False
    """Whether the numbers of a table were converted to the model's unit of time."""

    @classmethod
    def of(cls, source: Source, tree: object, problems: Iterable[Problem] = ()) -> Self:
        """Return the document of a tree of `Located` values."""
        document = cls(source, problems=[*source.warnings, *problems])
        document.data = document.adopt(tree)
        return document

    def adopt(self, tree: object, key: Key = ()) -> Any:
        """Return `tree` without its `Located` wrappers, whose places are noted under `key`."""
        while isinstance(tree, Located):
            self.places[key] = tree.place
            tree = tree.value
        if isinstance(tree, dict):
            return {name: self.adopt(value, (*key, name)) for name, value in tree.items()}
        if isinstance(tree, list | tuple):
            return [self.adopt(value, (*key, index)) for index, value in enumerate(tree)]
        return tree

    def place(self, key: Key) -> Place:
        """Return the place of `key`, or of the nearest thing that holds it."""
        for length in range(len(key), 0, -1):
            if (find := self.tables.get(key[:length])) and key[length:] and (cell := find(key[length:])):
                return cell
            if key[:length] in self.places:
                return self.places[key[:length]]
        return Place(self.source.name)

    def nest(self, inner: "Document", key: Key) -> None:
        """Take in the places of a document that stands at one key of this one."""
        self.places |= {(*key, *own): place for own, place in inner.places.items() if own}
        self.tables |= {(*key, *own): find for own, find in inner.tables.items()}

    def locate(self, problem: Problem) -> Problem:
        """Return a problem with the place of its key, unless it has a place already."""
        return problem if problem.place else replace(problem, place=self.place(problem.key))

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give a place in this document to errors that name only a key."""
        try:
            yield
        except InputError as error:
            raise InputError(map(self.locate, error.problems)) from None
