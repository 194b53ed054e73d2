"""One kind of list: its headings, the columns that name its rows, and the entries that it gives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rmtools.files.errors import Key, Place, Problem
from rmtools.files.model import Model, TableFile
from rmtools.files.tables.grid import some
from rmtools.files.tables.header import Wanted
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.sheet import squeezed
from rmtools.files.tables.values import spelt

ROWS = "rows"
"""The key under which an entry of several rows holds what differs between them, until `finish` joins them."""


class Entries(dict[str, dict[str, Any]]):
    """The YAML form of a list's rows, by their keys. A cell's place is looked for only when it is needed."""

    def __init__(self) -> None:
        self.rows: dict[str, Place] = {}
        """Each entry's first row."""
        self.vouched: set[str] = set()
        """The entries that the `rows` key says to read, whatever they look like."""
        self.finders: list[Callable[[Key], Place | None]] = []

    def place(self, key: Key) -> Place | None:
        """Return the cell that gave a key such as (entry, `cost`), or else the entry's row."""
        return next(filter(None, (find(key) for find in self.finders)), self.rows.get(str(key[0])))

    def problem(self, name: str, message: str) -> Problem:
        """Return an error at an entry's first row."""
        return Problem(message, place=self.rows[name])

    def noting(self, names: Sequence[str], message: str) -> Iterator[Problem]:
        """Yield one warning that names some entries, if there are any."""
        if names:
            yield Problem(f"{message}: {some(names)}", place=self.rows[names[0]], warning=True)

    def lacking(self, has: Callable[[dict[str, Any]], object], consequence: str) -> Iterator[Problem]:
        """Yield one warning that names the entries which fail a test."""
        return self.noting([name for name, entry in self.items() if not has(entry)], consequence)


@dataclass(frozen=True)
class ListForm:
    """One kind of list."""

    model: type[Model]
    key: str
    """The model's key that the list stands for."""
    title: str
    vocabulary: Vocabulary
    labels: Sequence[str]
    """The terms that may give a row its key, the best first."""
    needed: Sequence[str]
    """The terms of which the list must have one."""
    finish: Callable[[Entries], Iterator[Problem]]
    """The last changes to the entries, and doubts about them."""
    merges: bool = False
    """Whether one entry may have several rows."""
    pools: bool = False
    """Whether rows for one part in several positions are one entry, as they share its spares."""

    def wanted(self, choices: TableFile, sheet: str | None = None) -> Wanted:
        """Return what the reader is to look for."""
        chosen = {
            squeezed(choice if isinstance(choice, str) else choice[0]): name
            for name, choice in choices.columns.items()
            if choice
        }

        def meaning(heading: str) -> str | None:
            return self.vocabulary.meaning(chosen.get(squeezed(heading), heading))

        def advice(key: str, value: Any) -> str:
            return f"`{key}: {spelt(value)}`"

        return Wanted(meaning, advice, ["key", *self.labels], sheet, choices.rows)
