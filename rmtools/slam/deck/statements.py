"""Cards to statements, and statements to fields that remember their columns.

A statement ends at its semicolon, after which the card is comment. It runs on to the next card after a comma.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from rmtools.files.document import Located
from rmtools.files.errors import InputError, Place, quoted, suggestion
from rmtools.fortran.cards import Deck

CONTROL = (
    *("gen", "limits", "intlc", "initialize", "montr", "priority", "seeds", "timst", "record", "var"),
    *("entry", "equivalence", "network", "simulate", "fin"),
)
NETWORK = (
    *("activity", "accumulate", "alter", "assign", "await", "close", "colct", "create", "event", "free"),
    *("gate", "goon", "match", "open", "preempt", "queue", "resource", "select", "terminate", "endnetwork"),
)
_UNSUPPORTED = (
    *("array", "batch", "unbatch", "continuous", "detect", "enter", "sevnt", "stat", "gwait", "gfree"),
    *("vcontrol", "vcpoint", "vfleet", "vfree", "vmove", "vsgment", "vwait"),
)
_SPELLINGS = {"collect": "colct", "monitor": "montr", "general": "gen", "initialise": "initialize"}
_START = re.compile(r"\s*(?:(?!end\s+net)(\w+)\s+)?(end\s+net[a-z]*|[a-z]\w*)\s*", re.IGNORECASE | re.ASCII)
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][+-]?[0-9]+)?", re.IGNORECASE)
_LAST = re.compile(r"\s*fin\b", re.IGNORECASE)
_BY_ATTRIBUTE = re.compile(r"[(/]\s*atrib\s*\(", re.IGNORECASE)
_CALL = re.compile(r"([^()]*)\((.*)\)")


@dataclass(frozen=True)
class Field:
    """A stretch of a statement's text. It is false when it is blank."""

    statement: "Statement"
    start: int
    end: int

    def __bool__(self) -> bool:
        return bool(self.text)

    @property
    def text(self) -> str:
        """The text, without outer blanks."""
        return self.statement.text[self.start : self.end].strip()

    @property
    def word(self) -> str:
        """The text in lower case."""
        return self.text.lower()

    @property
    def place(self) -> Place:
        """The line and columns."""
        raw = self.statement.text[self.start : self.end]
        start = self.start + (len(raw) - len(raw.lstrip()) if self.text else 0)
        return self.statement.span(start, len(self.text))

    @property
    def is_number(self) -> bool:
        """Whether it spells a number."""
        return bool(_NUMBER.fullmatch(self.text))

    def refuse(self, expected: str) -> NoReturn:
        """Raise an error that says what was expected here."""
        found = quoted(self.text) if self else "nothing"
        raise InputError.of(f"found {found}, expected {expected}", place=self.place)

    def split(self, separator: str, count: int | None = None) -> list["Field"]:
        """Return the parts outside brackets.

        With `count`, exactly that many: blank ones are added, more refused.
        """
        parts, depth, start = [], 0, self.start
        for mark in re.finditer(f"[(){separator}]", self.statement.text[self.start : self.end]):
            depth += {"(": 1, ")": -1}.get(mark[0], 0)
            if mark[0] == separator and depth == 0:
                parts.append(replace(self, start=start, end=self.start + mark.start()))
                start = self.start + mark.end()
        parts.append(replace(self, start=start))
        while parts and not parts[-1]:
            parts.pop()
        if count is None:
            return parts
        if len(parts) > count:
            next(filter(None, parts[count:])).refuse("no more fields")
        return parts + [replace(self, start=self.end)] * (count - len(parts))

    def call(self) -> tuple["Field", "Field"]:
        """Return the name and the argument of `name(argument)`. The argument may be absent."""
        found = _CALL.fullmatch(self.statement.text[self.start : self.end].rstrip())
        if not found:
            return self, replace(self, start=self.end)
        opening = self.start + found.end(1)
        return replace(self, end=opening), replace(self, start=opening + 1, end=self.start + found.end(2))

    def at(self, value: Any) -> Located:
        """Return a value marked with this field's place."""
        if not isinstance(value, dict | list):
            self.statement.deck.explanation.append((self.place, self.statement.keyword.upper(), value))
        return Located(value, self.place)

    def name(self) -> Located | None:
        """Return its text with its place, or None for a blank."""
        return self.at(self.text) if self else None

    def number(self) -> Located | None:
        """Return its number with its place, or None for a blank."""
        if not self:
            return None
        if not self.is_number:
            slip = "; the letter O is not a zero" if _NUMBER.fullmatch(self.word.replace("o", "0")) else ""
            self.refuse(f"a number{slip}")
        value = float(self.word.replace("d", "e"))
        return self.at(int(value) if value.is_integer() and abs(value) < 2**53 else value)

    def nonzero(self) -> Located | None:
        """Return its number, or None for a blank or a zero."""
        number = self.number()
        return number if number and number.value else None

    def choice(self, meanings: dict[str, Any]) -> Any:
        """Return what a word means, or None for a blank.

        Like SLAM, this takes any unambiguous beginning of one.
        """
        if not self:
            return None
        words = [word for word in meanings if word.startswith(self.word)]
        if self.word not in meanings and len(words) != 1:
            self.refuse(f"one of {', '.join(meanings).upper()}")
        return meanings[self.word if self.word in meanings else words[0]]

    def flag(self) -> Any:
        """Return whether it says YES, or None for a blank."""
        return self.choice({"yes": True, "no": False})

    def required(self, expected: str) -> "Field":
        """Return the field, or refuse it if it is blank."""
        return self or self.refuse(expected)


class Statement:
    """`label keyword(bracket)/rest`, or with a comma in place of the slash."""

    def __init__(self, deck: Deck, pieces: list[tuple[int, str]]) -> None:
        self.deck = deck
        self._pieces = pieces
        self.text = "".join(piece for _, piece in pieces)
        self.keyword = ""
        start = _START.match(self.text)
        if not start:
            Field(self, 0, len(self.text)).refuse("a SLAM statement")
        self.label = Field(self, *(start.span(1) if start[1] else (0, 0)))
        word = Field(self, *start.span(2))
        self.keyword = _keyword(word)
        self.place = word.place
        if self.text.count("(") != self.text.count(")"):
            self.stop("its brackets do not match")
        if self.keyword in NETWORK and _BY_ATTRIBUTE.match(self.text, start.end()):
            self.stop("a file, a number or servers chosen by an attribute are not supported")
        bracket = re.compile(r"(?:\(([^()]*)\))?\s*([,/]|$)").match(self.text, start.end())
        if not bracket:
            Field(self, start.end(), len(self.text)).refuse("a comma or a semicolon")
        self._bracket = Field(self, *(bracket.span(1) if bracket[1] else (start.end(),) * 2))
        self._slash = bracket[2] == "/"
        self.rest = Field(self, bracket.end(), len(self.text))

    def span(self, start: int, length: int) -> Place:
        """Return the place of a stretch of the statement's text."""
        for line, piece in self._pieces:
            if start < len(piece) or line == self._pieces[-1][0]:
                break
            start -= len(piece)
        columns = (start + 1, max(start + 1, min(start + length, len(piece))))
        return Place(self.deck.source.name, line + 1, columns, self.keyword.upper(), self.deck.images[line])

    def stop(self, message: str) -> NoReturn:
        """Raise an error at the statement's keyword."""
        raise InputError.of(message, place=self.place)

    def bracket(self) -> Field:
        """Take the field in brackets after the keyword. A statement that leaves it there refuses it."""
        taken, self._bracket = self._bracket, replace(self._bracket, end=self._bracket.start)
        return taken

    def after_slash(self) -> Field:
        """Take the field between a slash after the keyword and the first comma."""
        if not self._slash:
            return replace(self.rest, end=self.rest.start)
        self._slash = False
        first = (self.rest.split(",") or [self.rest])[0]
        self.rest = replace(self.rest, start=min(first.end + 1, self.rest.end))
        return first

    def fields(self, count: int | None = None) -> list[Field]:
        """Return the fields between commas; with `count`, exactly that many."""
        if self._slash:
            self.after_slash().refuse("a comma before it, not a slash")
        return self._body().split(",", count)

    def groups(self) -> list[Field]:
        """Return the parts between slashes, for statements that repeat their fields."""
        return self._body().required("its fields").split("/")

    def _body(self) -> Field:
        if self._bracket:
            self._bracket.refuse("nothing in brackets")
        return self.rest


def _keyword(field: Field) -> str:
    word = "".join(field.word.split())
    word = _SPELLINGS.get(word, word)
    known = (*CONTROL, *NETWORK)
    keyword = next(
        (name for name in (*known, *_UNSUPPORTED) if len(word) > 2 and name.startswith(word)), None
    )
    if keyword is None:
        message = f"the statement {quoted(field.text.upper())} is unknown or not supported"
        raise InputError.of(message + suggestion(word, map(str.upper, known)), place=field.place)
    if keyword in _UNSUPPORTED:
        raise InputError.of(f"the {keyword.upper()} statement is not supported", place=field.place)
    return keyword


def statements(deck: Deck) -> Iterator[Statement | None]:
    """Take every card. A statement that cannot be read is reported to the deck, and comes as None."""
    pieces: list[tuple[int, str]] = []
    is_finished = False
    while not deck.at_end:
        line = deck.position
        text, ended, comment = deck.images[line].partition(";")
        deck.position += 1
        if text.strip():
            pieces.append((line, text.rstrip()))
        if pieces and (ended or deck.at_end or not pieces[-1][1].endswith(tuple(",(+-*/="))):
            if text.strip() and _looks_like_statement(comment):
                place = Place(
                    deck.source.name,
                    line + 1,
                    (len(text) + 2, len(text + comment) + 1),
                    "",
                    deck.images[line],
                )
                deck.warn(
                    "SLAM takes what follows a semicolon as comment, so this statement is not read", place
                )
            is_finished |= bool(_LAST.match(pieces[0][1]))
            if deck.at_end and not ended and not is_finished:
                message = "the deck ends here, before its FIN statement; it seems to be truncated"
                deck.stop(message, Place(deck.source.name, line + 1, card=deck.images[line]))
            try:
                statement = Statement(deck, pieces)
            except InputError as error:
                deck.problems += error.problems
                statement = None
            pieces = []
            yield statement


def _looks_like_statement(comment: str) -> bool:
    start = _START.match(comment)
    if not start or ";" not in comment or comment[start.end()] not in ",/(;":
        return False
    return len(start[2]) > 2 and any(name.startswith(start[2].lower()) for name in (*CONTROL, *NETWORK))


def given(**values: Any) -> dict[str, Any]:
    """Return a mapping without the keys whose fields were blank."""
    return {key: value for key, value in values.items() if value is not None}
