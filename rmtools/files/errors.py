"""Mistakes in an input, as data: what is wrong and where. Only the command line prints them."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

Key = tuple[str | int, ...]
"""The path to a value in a model's YAML form, such as ("phases", 0, "duration")."""

_LONGEST_QUOTE = 60
_WIDEST_CARD = 132
_MOST_NAMED = 5


@dataclass(frozen=True)
class Place:
    """A file, and as much as is known of the position in it. Lines and columns count from 1."""

    file: str
    line: int | None = None
    columns: tuple[int, int] | None = None
    label: str = ""
    card: str | None = None

    def __str__(self) -> str:
        text = self.file
        if self.line is not None:
            text += f", line {self.line}"
        if self.label:
            text += f" ({self.label})"
        if self.columns is not None:
            first, last = self.columns
            text += f", column {first}" if first == last else f", columns {first}-{last}"
        return text

    def picture(self) -> list[str]:
        """Return the card under a column ruler, with the field marked."""
        if self.card is None:
            return []
        card = self.card.rstrip(" ")
        first, last = self.columns or (1, 0)
        width = max(80, len(card), last)
        if width > _WIDEST_CARD:
            return []
        ruler = "".join(f"....+....{tens % 10}" for tens in range(1, width // 10 + 2))[:width]
        lines = [ruler, printable(card.replace("\t", "\N{RIGHTWARDS ARROW}"))]
        if self.columns is not None:
            lines.append(" " * (first - 1) + "^" * (last - first + 1))
        return lines


@dataclass(frozen=True)
class Problem:
    """One mistake, or one doubt. A model gives only the key; its document supplies the place."""

    message: str
    key: Key = ()
    place: Place | None = None
    warning: bool = False

    @property
    def headline(self) -> str:
        """Its place, key and message, on one line."""
        parts = [str(self.place) if self.place else "", dotted(self.key), self.message]
        return printable(": ".join(part for part in parts if part))

    @property
    def brief(self) -> str:
        """The line that a result records. A key needs no place, so a deck and its twin read alike."""
        return replace(self, place=None).headline if self.key else self.headline

    def __str__(self) -> str:
        picture = self.place.picture() if self.place else []
        return "\n".join([self.headline, *(f"    {line}" for line in picture)])


class InputError(Exception):
    """An input that cannot be used. `problems` lists everything found wrong with it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    @classmethod
    def of(cls, message: str, key: Key = (), place: Place | None = None) -> Self:
        """Return the error of one problem."""
        return cls([Problem(message, key, place)])

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class InputWarning(UserWarning):
    """An input that can be used, but may not say what its author meant."""


def dotted(key: Key) -> str:
    """Return a key as `--set` spells it."""
    return ".".join(str(part) for part in key)


def printable(text: str) -> str:
    """Return a text without control characters, which must not reach a terminal from a file."""
    return "".join(character if character.isprintable() else "?" for character in text)


def quoted(value: object) -> str:
    """Return a value as a message shows it: brief, whatever its size."""
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list" if value else "an empty list"
    if value is None:
        return "nothing"
    text = repr(value) if isinstance(value, str) else getattr(value, "text", str(value))
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def likewise(names: Sequence[object]) -> str:
    """Return the end of a message that names the others of which it is true, if there are any."""
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return f" (likewise {', '.join(map(str, names[:_MOST_NAMED]))}{more})" * bool(names)


def over_limit(subject: str, limit: float, unit: str = "") -> str:
    """Return the message for an input that is too large. `subject` ends in its verb: "the deck is"."""
    shown = f"{limit:,.0f}" if 1 <= limit < 1e13 else f"{limit:g}"
    return f"{subject} over the limit of {shown} {unit}".rstrip()


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the nearest known one, or a short list of them."""
    known = {choice.lower(): choice for choice in choices}
    if close := difflib.get_close_matches(word.lower(), known, n=1):
        return f"; did you mean {known[close[0]]!r}?"
    return f"; expected one of {', '.join(known.values())}" if 0 < len(known) <= 24 else ""
